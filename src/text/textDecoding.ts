import { createDecoder, decodeUtf8 } from '#platform';
import { EMPTY, join, view } from '../bytes/bytes.js';
import { ByteStreamError } from '../bytes/error.js';
import { BomSniffer, unmarkedUtf16, UTF16_EVIDENCE } from './bom.js';
import { INCOMPLETE, utf8CharacterLength } from './characters.js';
import { encodingName, invalidText } from './encodings.js';

export interface DecodeTextOptions {
  /** A label that `TextDecoder` takes. A byte order mark overrides it. Default `'utf-8'`. */
  encoding?: string;
  /** False puts U+FFFD in place of bytes that are not valid. Default true. */
  fatal?: boolean;
}

export interface TextSettings {
  encoding: string;
  fatal: boolean;
  /** Whether the caller named the encoding. */
  stated: boolean;
}

export function readTextOptions(operator: string, { encoding, fatal = true }: DecodeTextOptions): TextSettings {
  return { encoding: encodingName(operator, encoding), fatal, stated: encoding !== undefined };
}

interface Decoded {
  text: string;
  /** Where the first bad byte is, counted from the start of these bytes. `text` is what came before it. */
  faultAt?: number;
}

/** Decodes the next bytes. No bytes stand for the end of the input. */
type Decode = (bytes: Uint8Array) => Decoded;

function lenient(encoding: string): Decode {
  const decoder = createDecoder(encoding, false);
  return (bytes) => ({ text: decoder.decode(bytes, { stream: bytes.length > 0 }) });
}

function wholeUtf8Length(bytes: Uint8Array): number {
  for (let at = bytes.length - 1; at >= 0 && at >= bytes.length - 3 && bytes[at] >= 0x80; at--) {
    if (bytes[at] >= 0xc0) return utf8CharacterLength(bytes, at) === INCOMPLETE ? at : bytes.length;
  }
  return bytes.length;
}

function strictUtf8(): Decode {
  let carry = EMPTY;
  return (chunk) => {
    const carried = carry.length;
    if (chunk.length === 0) return carried > 0 ? { text: '', faultAt: -carried } : { text: '' };
    const bytes = join(carry, chunk);
    const end = wholeUtf8Length(bytes);
    carry = end < bytes.length ? bytes.slice(end) : EMPTY;
    const text = decodeUtf8(view(bytes, 0, end));
    if (text !== undefined) return { text };
    let valid = 0;
    for (let length; valid < end && (length = utf8CharacterLength(bytes, valid)) > 0;) valid += length;
    return { text: decodeUtf8(bytes.subarray(0, valid)) ?? '', faultAt: valid - carried };
  };
}

/** A decoder that throws says neither where nor what came before. A second one, a chunk behind, finds out. */
function strict(encoding: string): Decode {
  const leader = createDecoder(encoding, true);
  const follower = createDecoder(encoding, true);
  return (bytes) => {
    const options = { stream: bytes.length > 0 };
    try {
      leader.decode(bytes, options);
      return { text: follower.decode(bytes, options) };
    } catch {
      let text = '';
      let at = 0;
      try {
        for (; at < bytes.length; at++) text += follower.decode(bytes.subarray(at, at + 1), options);
      } catch {
        // `at` is the byte that shows the fault.
      }
      return { text, faultAt: at };
    }
  };
}

/** Bytes to strings: the one place where text is read. Give it `DEFAULT_CHUNK_SIZE` at most, as strings have a limit. */
export class TextDecoding {
  /** Set at bad bytes. The text before them has then been given. */
  failure: ByteStreamError | undefined;
  readonly #operator: string;
  readonly #fatal: boolean;
  readonly #sniffer: BomSniffer;
  #encoding = '';
  #decode: Decode | undefined;
  #offset = 0;
  /** The first bytes, for as long as they may turn out to be UTF-16 with no mark. */
  #head: number[] | undefined;

  constructor(operator: string, { encoding, fatal, stated }: TextSettings) {
    this.#operator = operator;
    this.#fatal = fatal;
    if (fatal && !stated) this.#head = [];
    this.#sniffer = new BomSniffer(operator, encoding);
  }

  read(chunk: Uint8Array): string {
    const bytes = this.#decode ? chunk : this.#start(chunk);
    if (bytes.length === 0) return '';
    return this.#head ? this.#decodeHead(bytes, this.#head) : this.#decodeNext(bytes);
  }

  end(): string {
    const text = this.read(EMPTY);
    return this.failure ? text : text + this.#decodeNext(EMPTY);
  }

  /** Picks the decoder once the mark is known, and gives the bytes after it. */
  #start(chunk: Uint8Array): Uint8Array {
    const start = this.#sniffer.push(chunk);
    if (!start) return EMPTY;
    const { encoding, markLength, bytes } = start;
    this.#encoding = encoding;
    this.#decode = !this.#fatal ? lenient(encoding) : encoding === 'utf-8' ? strictUtf8() : strict(encoding);
    this.#offset = markLength;
    if (markLength > 0) this.#head = undefined;
    return view(bytes, markLength);
  }

  /** Such text is valid UTF-8, so it would come out with a NUL beside each letter and no error. */
  #decodeHead(bytes: Uint8Array, head: number[]): string {
    const missing = UTF16_EVIDENCE - head.length;
    if (head.push(...bytes.subarray(0, missing)) === UTF16_EVIDENCE) this.#head = undefined;
    const encoding = unmarkedUtf16(head);
    if (!encoding) return this.#decodeNext(bytes);
    const message = `the text looks like UTF-16 with no byte order mark. Set encoding to '${encoding}', or to 'utf-8' if the NULs are meant`;
    this.failure = new ByteStreamError('INVALID_DATA', this.#operator, message, { offset: 0 });
    return String.fromCharCode(...bytes.subarray(0, missing - 1));
  }

  #decodeNext(bytes: Uint8Array): string {
    const { text, faultAt } = (this.#decode as Decode)(bytes);
    if (faultAt !== undefined)
      this.failure = invalidText(this.#operator, this.#encoding, this.#offset + faultAt, bytes.length === 0);
    this.#offset += bytes.length;
    return text;
  }
}
