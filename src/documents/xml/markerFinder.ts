import { indexOfByte } from '#platform';
import { quote } from '../../bytes/error.js';
import { Matcher } from '../../bytes/matcher.js';
import { Names, NO_NAME } from '../selection/names.js';
import type { Section } from '../sections/section.js';
import type { SectionFinder } from '../sections/sectionFinder.js';
import type { MarkerTarget } from '../selection/selector.js';
import { LT, XmlContent } from './xmlContent.js';
import { type XmlHandler, XmlScanner } from './xmlScanner.js';

/** Sections between two literal markers. The markers are often tags, so the content is read as XML text. */
export class MarkerFinder implements SectionFinder {
  readonly ended = false;
  readonly cut = false;
  readonly start: string;
  readonly end: string;
  readonly #startMatcher: Matcher;
  readonly #endMatcher: Matcher;
  readonly #section: Section;
  readonly #content: XmlContent;
  readonly #scanner: XmlScanner;

  constructor({ start, end }: MarkerTarget, section: Section) {
    this.start = `start marker ${quote(start)}`;
    this.end = `the end marker ${quote(end)}`;
    this.#startMatcher = new Matcher(start, indexOfByte);
    this.#endMatcher = new Matcher(end, indexOfByte);
    this.#section = section;
    const content = (this.#content = new XmlContent(section));
    const handler: XmlHandler = {
      text: (bytes, at) => content.read(bytes, at, LT),
      cdata: (bytes, index) => section.write(bytes, 0, bytes.length, index),
      markup: (_kind, index) => this.#strayMarkup(index),
      nameTooLong: (index) => this.#strayMarkup(index),
    };
    this.#scanner = new XmlScanner(handler, new Names(() => NO_NAME));
  }

  scan(bytes: Uint8Array, at: number): number {
    const section = this.#section;
    if (!section.inside) {
      at = this.#startMatcher.find(bytes, at);
      if (at < 0) return bytes.length;
      section.begin();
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

    section.shift = 0;
    if (!this.#scanner.inText) this.#strayMarkup(contentEnd);
    this.#content.finish(contentEnd);
    section.end(contentEnd);
    return found;
  }

  #read(content: Uint8Array, index: number): void {
    this.#section.shift = index;
    this.#scanner.scan(content, 0);
  }

  #strayMarkup(index: number): void {
    this.#section.fault(`"<" before ${this.end} is not base64`, index);
  }
}
