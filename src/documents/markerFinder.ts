import { indexOfByte } from '#platform';
import { quote } from '../bytes/error.js';
import { Matcher } from '../bytes/matcher.js';
import type { SectionFinder } from './sectionFinder.js';
import type { Fail, SectionText } from './sectionText.js';
import { XmlTokenizer } from './xmlTokenizer.js';

/** Sections between two literal markers. The markers are often tags, so the content is read as XML text. */
export class MarkerFinder implements SectionFinder {
  inside = false;
  count = 0;
  readonly root = 'unknown';
  readonly start: string;
  readonly end: string;
  readonly #startMatcher: Matcher;
  readonly #endMatcher: Matcher;
  readonly #content: SectionText;
  readonly #tokenizer: XmlTokenizer;
  readonly #fail: Fail;
  /** Where the bytes that the tokenizer is reading lie in the chunk. */
  #shift = 0;

  constructor(start: Uint8Array, end: Uint8Array, createContent: (fail: Fail) => SectionText, fail: Fail) {
    this.start = `start marker ${quote(start)}`;
    this.end = `the end marker ${quote(end)}`;
    this.#startMatcher = new Matcher(start, indexOfByte);
    this.#endMatcher = new Matcher(end, indexOfByte);
    this.#fail = (code, message, index) => fail(code, message, this.#shift + index);
    const content = (this.#content = createContent(this.#fail));
    this.#tokenizer = new XmlTokenizer({
      text: (bytes, at) => content.readText(bytes, at),
      cdata: (bytes, index) => content.readCdata(bytes, index),
      markup: (_kind, index) => this.#strayMarkup(index),
      tag: (_kind, _name, _length, index) => this.#strayMarkup(index),
      nameTooLong: (_limit, index) => this.#strayMarkup(index),
    });
  }

  scan(bytes: Uint8Array, at: number): number {
    if (!this.inside) {
      at = this.#startMatcher.find(bytes, at);
      if (at < 0) return bytes.length;
      this.inside = true;
    }
    const matcher = this.#endMatcher;
    // A marker may be spelled in base64 digits, so bytes that may start it wait until that is known.
    const withheld = matcher.matched;
    const found = matcher.find(bytes, at);
    const contentEnd = found < 0 ? bytes.length - matcher.matched : found - matcher.delimiter.length;
    if (withheld > 0)
      this.#read(matcher.delimiter.subarray(0, Math.min(withheld, withheld + contentEnd - at)), at - withheld);
    if (contentEnd > at) this.#read(bytes.subarray(at, contentEnd), at);
    if (found < 0) return bytes.length;

    this.#shift = 0;
    if (!this.#tokenizer.inText) this.#strayMarkup(contentEnd);
    this.#content.close(contentEnd);
    this.inside = false;
    this.count++;
    return found;
  }

  #read(content: Uint8Array, index: number): void {
    this.#shift = index;
    this.#tokenizer.scan(content, 0);
  }

  #strayMarkup(index: number): never {
    this.#fail('INVALID_DATA', `"<" before ${this.end} is not base64`, index);
  }
}
