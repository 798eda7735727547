import { hexValue } from '../../base64/decodeHex.js';
import { indexBefore } from '../../base64/indexBefore.js';
import type { Section } from '../section.js';
import { ENTITIES } from './xmlText.js';

export const LT = 0x3c;
const AMPERSAND = 0x26;
const HASH = 0x23;
const SEMICOLON = 0x3b;
const LOWER_X = 0x78;

/** Feeds a section from XML text or an attribute's value, and reads the character references in it. */
export class XmlContent {
  readonly #section: Section;
  /** How many bytes of a reference such as `&#13;` have been read. */
  #referenceLength = 0;
  #radix = 10;
  #character = 0;
  /** The name so far, if the reference is one such as `&amp;`. */
  #entity = '';

  constructor(section: Section) {
    this.#section = section;
  }

  /** Reads up to the byte `stop`, and returns its index or the length. */
  read(bytes: Uint8Array, at: number, stop: number): number {
    const section = this.#section;
    if (this.#referenceLength === 0) at = section.skim(bytes, at);
    const end = indexBefore(bytes, stop, at);
    while (at < end && section.active) {
      if (this.#referenceLength > 0 || bytes[at] === AMPERSAND) this.#readReference(bytes[at], at++);
      else at = section.write(bytes, at, indexBefore(bytes, AMPERSAND, at, end));
    }
    if (end < bytes.length) this.finish(end);
    return end;
  }

  /** Ends a run of text. */
  finish(index: number): void {
    if (this.#referenceLength > 0) this.#badReference(index);
  }

  #readReference(byte: number, index: number): void {
    const position = this.#referenceLength++;
    if (position === 0) {
      this.#radix = 10;
      this.#character = 0;
      this.#entity = '';
    } else if (byte === SEMICOLON && this.#character >= 0 && position > 1) {
      this.#referenceLength = 0;
      this.#section.put(this.#character, index);
    } else if (this.#entity || (position === 1 && byte !== HASH)) {
      // XML's own entities stand for no digit, but may quote a charset or be part of a fragment.
      if (!this.#section.text.inUrlText || position > 'quot'.length) this.#badReference(index);
      this.#entity += String.fromCharCode(byte);
      this.#character = ENTITIES[this.#entity]?.charCodeAt(0) ?? -1;
    } else if (position === 2 && byte === LOWER_X) {
      this.#radix = 16;
    } else if (position > 1) {
      const digit = hexValue(byte);
      this.#character = this.#character * this.#radix + digit;
      if (digit < 0 || digit >= this.#radix || this.#character > 0x7f) this.#badReference(index);
    }
  }

  #badReference(index: number): void {
    this.#referenceLength = 0;
    this.#section.fault(
      'a reference (&...;) does not stand for base64 or white space. Entities are never expanded, and escaped XML needs markers',
      index,
    );
  }
}
