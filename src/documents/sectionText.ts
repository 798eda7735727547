import { indexOfByte } from '#platform';
import { Base64Decoder } from '../base64/base64Decoder.js';
import { hexValue } from '../base64/decodeHex.js';
import { type ByteStreamErrorCode, quote } from '../bytes/error.js';

/** Throws for a fault at `index` of the chunk being scanned. */
export type Fail = (code: ByteStreamErrorCode, message: string, index: number, limit?: number) => never;

export const LT = 0x3c;
const AMPERSAND = 0x26;
const HASH = 0x23;
const SEMICOLON = 0x3b;
const LOWER_X = 0x78;

/** The content of one section: base64, with the character references of XML. */
export class SectionText {
  readonly decoder = new Base64Decoder();
  readonly #fail: Fail;
  /** How many bytes of a reference such as `&#13;` have been read. */
  #referenceLength = 0;
  #radix = 10;
  #character = 0;
  /** The last chunk had no markup, so the next is tried without a search for any. */
  #digitsOnly = false;

  constructor(fail: Fail) {
    this.#fail = fail;
  }

  /** Reads up to the next `<`, and returns its index or the length. */
  readText(bytes: Uint8Array, at: number): number {
    if (this.#digitsOnly) at = this.decoder.decodeInBulk(bytes, at, bytes.length);
    const end = indexOrLength(bytes, LT, at);
    this.#digitsOnly = end === bytes.length;
    const text = end < bytes.length ? bytes.subarray(0, end) : bytes;
    while (at < end) {
      if (this.#referenceLength > 0 || bytes[at] === AMPERSAND) this.#readReference(bytes[at], at++);
      else at = this.#decode(bytes, at, indexOrLength(text, AMPERSAND, at), 0);
    }
    if (end < bytes.length && this.#referenceLength > 0) this.#badReference(end);
    return end;
  }

  readCdata(bytes: Uint8Array, index: number): void {
    this.#decode(bytes, 0, bytes.length, index);
  }

  close(index: number): void {
    if (this.#referenceLength > 0) this.#badReference(index);
    if (!this.decoder.whole) this.#fail('INVALID_DATA', 'the section ends inside a group of base64 digits', index);
    this.decoder.reset();
    this.#digitsOnly = false;
  }

  #decode(bytes: Uint8Array, at: number, end: number, index: number): number {
    const stop = this.decoder.decode(bytes, at, end);
    if (stop < end) this.#fail('INVALID_DATA', `${quote(bytes.subarray(stop, stop + 1))} is not base64`, index + stop);
    return end;
  }

  #readReference(byte: number, index: number): void {
    const position = this.#referenceLength++;
    this.#digitsOnly = false;
    if (position === 0) {
      this.#radix = 10;
      this.#character = 0;
    } else if (position === 1) {
      if (byte !== HASH) this.#badReference(index);
    } else if (position === 2 && byte === LOWER_X) {
      this.#radix = 16;
    } else if (byte === SEMICOLON) {
      this.#referenceLength = 0;
      if (!this.decoder.decodeOne(this.#character)) this.#badReference(index);
    } else {
      const digit = hexValue(byte);
      this.#character = this.#character * this.#radix + digit;
      if (digit < 0 || digit >= this.#radix || this.#character > 0x7f) this.#badReference(index);
    }
  }

  #badReference(index: number): never {
    const message = 'a reference (&...;) does not stand for base64 or white space. Entities are never expanded';
    this.#fail('INVALID_DATA', message, index);
  }
}

export function indexOrLength(bytes: Uint8Array, byte: number, from: number): number {
  const index = indexOfByte(bytes, byte, from);
  return index < 0 ? bytes.length : index;
}
