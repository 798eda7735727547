import { indexBefore } from '../../base64/indexBefore.js';
import type { Section } from '../sections/section.js';
import { unescapeXml } from './xmlText.js';

export const LT = 0x3c;
const AMPERSAND = 0x26;
const HASH = 0x23;
const SEMICOLON = 0x3b;
/** Generous, because a number may have leading zeros. */
const MAX_REFERENCE_BYTES = 1024;

/** Feeds a section from XML text or an attribute's value, and reads the character references in it. */
export class XmlContent {
  readonly #section: Section;
  /** How many bytes of a reference such as `&#13;` have been read. */
  #length = 0;
  /** That reference and its text. Both are kept, because some writers end every line with the same one. */
  #reference = '';
  #text: string | undefined;

  constructor(section: Section) {
    this.#section = section;
  }

  /** Reads up to the byte `stop`, and returns its index or the length. */
  read(bytes: Uint8Array, at: number, stop: number): number {
    const section = this.#section;
    if (this.#length === 0) at = section.skim(bytes, at);
    const end = indexBefore(bytes, stop, at);
    while (at < end && section.active) {
      if (this.#length > 0 || bytes[at] === AMPERSAND) this.#readReference(bytes[at], at++);
      else at = section.write(bytes, at, indexBefore(bytes, AMPERSAND, at, end));
    }
    if (end < bytes.length) this.finish(end);
    return end;
  }

  /** Ends a run of text. */
  finish(index: number): void {
    if (this.#length > 0) this.#badReference(index);
  }

  #readReference(byte: number, index: number): void {
    const position = this.#length++;
    if (byte !== this.#reference.charCodeAt(position)) {
      this.#reference = this.#reference.slice(0, position) + String.fromCharCode(byte);
      this.#text = undefined;
    }
    // A named entity is never a digit, but may quote a charset or be part of a fragment.
    const isMisplaced = position === 1 && byte !== HASH && !this.#section.text.inUrlText;
    if (isMisplaced || position === MAX_REFERENCE_BYTES) return this.#badReference(index);
    if (byte !== SEMICOLON) return;
    const text = (this.#text ??= unescapeXml(this.#reference));
    if (text.length !== 1) return this.#badReference(index);
    this.#length = 0;
    this.#section.put(text.charCodeAt(0), index);
  }

  #badReference(index: number): void {
    this.#length = 0;
    this.#section.fault(
      'a reference (&...;) is not base64. Entities are never expanded, and escaped XML needs markers',
      index,
    );
  }
}
