import { startsWith, utf8 } from '../bytes/bytes.js';
import { quote } from '../bytes/error.js';
import type { SectionFinder } from './sectionFinder.js';
import { type Fail, indexOrLength, LT, type SectionText } from './sectionText.js';
import { type XmlHandler, XmlTokenizer } from './xmlTokenizer.js';

const COLON = 0x3a;

/** The name's bytes in UTF-8, and in Latin-1 if they differ, so that the declared encoding need not be read. */
function spellings(element: string): Uint8Array[] {
  const isLatin1 = /[\x80-\xff]/.test(element) && !/[\u0100-\uffff]/.test(element);
  return isLatin1 ? [utf8(element), Uint8Array.from(element, (letter) => letter.charCodeAt(0))] : [utf8(element)];
}

/** Sections that are the text of an XML element, or of the root when no name is given. */
export class ElementFinder implements SectionFinder, XmlHandler {
  count = 0;
  root: SectionFinder['root'] = 'unknown';
  readonly start: string;
  readonly end = 'its end tag';
  readonly #tokenizer = new XmlTokenizer(this);
  readonly #spellings: Uint8Array[] | undefined;
  readonly #content: SectionText;
  readonly #fail: Fail;
  #depth = 0;
  /** The name of the section's element, while inside it. */
  #open: Uint8Array | undefined;

  constructor(element: string | undefined, content: SectionText, fail: Fail) {
    this.start = element === undefined ? 'XML root element' : `element <${element}>`;
    this.#spellings = element === undefined ? undefined : spellings(element);
    this.#content = content;
    this.#fail = fail;
  }

  get inside(): boolean {
    return this.#open !== undefined;
  }

  scan(bytes: Uint8Array, at: number): number {
    return this.#tokenizer.scan(bytes, at);
  }

  text(bytes: Uint8Array, at: number): number {
    return this.#open ? this.#content.readText(bytes, at) : indexOrLength(bytes, LT, at);
  }

  cdata(bytes: Uint8Array, index: number): void {
    if (this.#open) this.#content.readCdata(bytes, index);
  }

  markup(kind: 'start' | 'end' | 'declaration', index: number): void {
    if (!this.#open || kind === 'end') return;
    const message = `the ${this.start} holds other elements or markup. Set element to the one that holds the base64`;
    this.#fail('INVALID_DATA', message, index);
  }

  tag(kind: 'start' | 'end' | 'empty', name: Uint8Array, length: number, index: number): boolean {
    const before = this.count;
    if (kind === 'end') {
      this.#depth--;
      if (this.#open) this.#close(this.#open, name.subarray(0, length), index);
    } else {
      if (kind === 'start') this.#depth++;
      if (this.#matches(name, length)) {
        if (kind === 'start') this.#open = name.slice(0, length);
        else this.count++;
      }
    }
    this.root = this.#depth > 0 ? 'open' : 'closed';
    return this.count > before || this.#depth === 0;
  }

  nameTooLong(limit: number, index: number): never {
    this.#fail('LIMIT', `a tag's name is longer than ${limit} bytes, so the input is hardly XML`, index, limit);
  }

  #close(open: Uint8Array, name: Uint8Array, index: number): void {
    if (name.length !== open.length || !startsWith(name, open)) {
      this.#fail('INVALID_DATA', `the ${this.start} is closed by the end tag of ${quote(name)}`, index);
    }
    this.#content.close(index);
    this.#open = undefined;
    this.count++;
  }

  #matches(name: Uint8Array, length: number): boolean {
    if (!this.#spellings) return true;
    for (const wanted of this.#spellings) {
      const start = length - wanted.length;
      const fits = start === 0 || (start > 0 && name[start - 1] === COLON);
      if (fits && name[start] === wanted[0] && startsWith(name.subarray(start), wanted)) return true;
    }
    return false;
  }
}
