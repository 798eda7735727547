import { createDecoder } from '#platform';
import type { OperatorFunction } from 'rxjs';
import { acceptBytes, acceptText } from '../bytes/accept.js';
import { utf8 } from '../bytes/bytes.js';
import { ByteStreamError } from '../bytes/error.js';
import { checkFunction } from '../bytes/options.js';
import { drive } from '../pacing/driver.js';
import { encodingName, isLegacyMultiByte, SurrogateJoiner } from './encodings.js';

export interface EncodeTextOptions {
  /** UTF-8 (default), UTF-16 or a single-byte code page. */
  encoding?: string;
  /** Encodes whole characters, for any other encoding. */
  encode?: (text: string) => Uint8Array;
  /** False writes U+FFFD, or `?` in a code page, for what cannot be encoded. Default true. */
  fatal?: boolean;
}

interface Encoder {
  name: string;
  /** Matches, globally, a character that cannot be encoded. */
  unencodable: RegExp | undefined;
  replacement: string;
  encode(text: string): Uint8Array;
}

const OPERATOR = 'encodeText';
const LONE_SURROGATE = /\p{Surrogate}/gu;

function utf16(text: string, littleEndian: boolean): Uint8Array {
  const units = new DataView(new ArrayBuffer(text.length * 2));
  for (let i = 0; i < text.length; i++) units.setUint16(i * 2, text.charCodeAt(i), littleEndian);
  return new Uint8Array(units.buffer);
}

/** The decoder's table, turned round. */
function codePage(label: string, encoding: string): Encoder {
  // The standard reads these labels as windows-1252. Who writes ASCII or Latin-1 means no more than that.
  const isAlias = encoding === 'windows-1252' && !label.includes('1252');
  const last = !isAlias ? 0xfffc : /ascii|ansi/i.test(label) ? 0x7f : 0xff;
  const characters = createDecoder(encoding, false).decode(new Uint8Array(256).map((_, byte) => byte));
  const bytes = new Uint8Array(0x10000);
  let known = '';
  for (let byte = 0; byte < 256; byte++) {
    const unit = characters.charCodeAt(byte);
    if (unit > last) continue;
    bytes[unit] = byte;
    known += `\\u{${unit.toString(16)}}`;
  }
  return {
    name: label,
    unencodable: new RegExp(`[^${known}]`, 'gu'),
    replacement: '?',
    encode: (text) => new Uint8Array(text.length).map((_, i) => bytes[text.charCodeAt(i)]),
  };
}

function encoderOf({ encoding: label = 'utf-8', encode }: EncodeTextOptions): Encoder {
  if (encode !== undefined) {
    checkFunction(OPERATOR, 'encode', encode);
    return {
      name: label,
      unencodable: undefined,
      replacement: '',
      encode: (text) => acceptBytes(encode(text), OPERATOR),
    };
  }
  const name = encodingName(OPERATOR, label);
  if (isLegacyMultiByte(name)) {
    throw new RangeError(
      `${OPERATOR}: ${name} needs the encode option, such as (text) => iconv.encode(text, '${name}')`,
    );
  }
  if (!name.startsWith('utf-')) return codePage(label, name);
  const encodeUnicode = name === 'utf-8' ? utf8 : (text: string): Uint8Array => utf16(text, name === 'utf-16le');
  return { name, unencodable: LONE_SURROGATE, replacement: '\ufffd', encode: encodeUnicode };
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
  const encoder = encoderOf(options);
  const { name, unencodable, replacement } = encoder;
  const { fatal = true } = options;

  return drive(OPERATOR, acceptText, () => {
    const joiner = new SurrogateJoiner();
    function* write(text: string, ended: boolean): Generator<Uint8Array, void> {
      if (unencodable && !fatal) text = text.replace(unencodable, replacement);
      const bad = unencodable && fatal ? text.search(unencodable) : -1;
      const good = bad < 0 ? text : text.slice(0, bad);
      const bytes = good === '' ? undefined : encoder.encode(good);
      if (bytes?.length) yield bytes;
      if (bad < 0) return;
      const character = `U+${(text.codePointAt(bad) as number).toString(16).toUpperCase().padStart(4, '0')}`;
      const problem = ended ? 'the input ended inside a surrogate pair' : `${character} cannot be written in ${name}`;
      const message = `${problem}. Choose another encoding, or set fatal: false to replace it`;
      throw new ByteStreamError(ended ? 'TRUNCATED' : 'INVALID_DATA', OPERATOR, message);
    }
    return {
      push: (chunk) => write(joiner.push(chunk), false),
      finish: () => write(joiner.waiting, true),
    };
  });
}
