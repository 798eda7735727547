import { createDecoder } from '#platform';
import { ByteStreamError } from '../../bytes/error.js';

/** Names that Node's `Buffer` and iconv use, and the WHATWG Encoding Standard does not. */
const ALIASES: Partial<Record<string, string>> = {
  utf16le: 'utf-16le',
  utf16be: 'utf-16be',
  ucs2: 'utf-16le',
  cp932: 'shift_jis',
  cp936: 'gbk',
  cp949: 'euc-kr',
  cp950: 'big5',
};

/** The name that the WHATWG Encoding Standard has for a label. */
export function encodingName(operator: string, label: string | undefined): string {
  if (label === undefined) return 'utf-8';
  try {
    return createDecoder(ALIASES[label.toLowerCase()] ?? label, false).encoding;
  } catch {
    throw new RangeError(`${operator}: encoding "${String(label)}" is not known. Use a label that TextDecoder takes`);
  }
}

export function isLegacyMultiByte(encoding: string): boolean {
  return /^(shift_jis|euc-|gb|big5|iso-2022)/.test(encoding);
}

export function isHighSurrogate(unit: number): boolean {
  return unit >> 10 === 0x36;
}

export function isLowSurrogate(unit: number): boolean {
  return unit >> 10 === 0x37;
}

/** Keeps a surrogate pair together that straddles two strings. */
export class SurrogateJoiner {
  /** The high surrogate that ended the last string, if any. */
  waiting = '';

  push(chunk: string): string {
    const text = this.waiting + chunk;
    this.waiting = isHighSurrogate(text.charCodeAt(text.length - 1)) ? text.slice(-1) : '';
    return this.waiting ? text.slice(0, -1) : text;
  }
}

export function invalidText(operator: string, encoding: string, offset: number, cutOff: boolean): ByteStreamError {
  const problem = cutOff
    ? `the input ended inside a ${encoding} character`
    : `the bytes at offset ${offset} are not valid ${encoding}`;
  const remedy = "Set encoding to the right one, such as 'windows-1252', or set fatal: false to go on";
  return new ByteStreamError(cutOff ? 'TRUNCATED' : 'INVALID_DATA', operator, `${problem}. ${remedy}`, { offset });
}
