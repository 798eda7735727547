import type { OperatorFunction } from 'rxjs';
import { acceptBytes, acceptText } from '../bytes/accept.js';
import { EMPTY } from '../bytes/bytes.js';
import { ByteStreamError } from '../bytes/error.js';
import { checkFunction } from '../bytes/options.js';
import { drive } from '../pacing/driver.js';
import { codePageEncoder, type Encode, type Encoder, unicodeEncoder } from './encoders.js';
import { encodingName, isLegacyMultiByte, SurrogateJoiner } from './decoding/encodings.js';

export interface EncodeTextOptions {
  /** UTF-8 (default), UTF-16 or a single-byte code page. */
  encoding?: string;
  /** Encodes whole characters, for any other encoding. */
  encode?: (text: string) => Uint8Array;
  /** False writes U+FFFD, or `?` in a code page, for what cannot be encoded. Default true. */
  fatal?: boolean;
}

const OPERATOR = 'encodeText';
const NOTHING = /(?!)/g;

function encoderOf({ encoding: label = 'utf-8', encode }: EncodeTextOptions): Encoder {
  if (encode !== undefined) {
    checkFunction(OPERATOR, 'encode', encode);
    const encodeAny = (text: string): Uint8Array => acceptBytes(encode(text), OPERATOR);
    return { name: label, unencodable: NOTHING, replacement: '', start: () => encodeAny };
  }
  const name = encodingName(OPERATOR, label);
  if (isLegacyMultiByte(name)) {
    throw new RangeError(
      `${OPERATOR}: ${name} needs the encode option, such as (text) => iconv.encode(text, '${name}')`,
    );
  }
  return name.startsWith('utf-') ? unicodeEncoder(name) : codePageEncoder(label, name);
}

function cannotEncode(codePoint: number, encoding: string, ended: boolean): ByteStreamError {
  const character = `U+${codePoint.toString(16).toUpperCase().padStart(4, '0')}`;
  const problem = ended ? 'the input ended inside a surrogate pair' : `${character} cannot be written in ${encoding}`;
  const message = `${problem}. Choose another encoding, or set fatal: false to replace it`;
  return new ByteStreamError(ended ? 'TRUNCATED' : 'INVALID_DATA', OPERATOR, message);
}

/**
 * Encodes strings as bytes, keeping a surrogate pair whole that straddles two of them.
 *
 * ```text
 * --\uD83D--\uDE00----|
 * ----------f09f9880--|
 * ```
 *
 * @example
 * of('Grüße').pipe(encodeText({ encoding: 'windows-1252' }));
 */
export function encodeText(options: EncodeTextOptions = {}): OperatorFunction<string, Uint8Array> {
  const { name, unencodable, replacement, start } = encoderOf(options);
  const { fatal = true } = options;

  // Not a generator: making and resuming one would cost more than encoding a short string.
  function write(encode: Encode, text: string, ended: boolean): IterableIterator<Uint8Array, undefined> {
    const bytes = text === '' ? EMPTY : encode(text);
    if (bytes) return (bytes.length > 0 ? [bytes] : []).values();
    return fatal ? refuse(encode, text, ended) : write(encode, text.replace(unencodable, replacement), ended);
  }

  function* refuse(encode: Encode, text: string, ended: boolean): Generator<Uint8Array, never> {
    const bad = text.search(unencodable);
    yield* write(encode, text.slice(0, bad), ended);
    throw cannotEncode(text.codePointAt(bad) as number, name, ended);
  }

  return drive(OPERATOR, acceptText, () => {
    const joiner = new SurrogateJoiner();
    const encode = start();
    return {
      push: (chunk) => write(encode, joiner.push(chunk), false),
      finish: () => write(encode, joiner.waiting, true),
    };
  });
}
