import { utf8Length } from '#platform';
import { ByteStreamError } from '../bytes/error.js';
import type { Emit } from '../pacing/codec.js';
import { TextBuilder } from './textBuilder.js';

export interface LineLimit {
  option: string;
  bytes: number;
}

const LINE_FEED = 0x0a;
const MOST_BYTES_PER_UNIT = 3;

/** Cuts text at LF, CRLF and CR. Lines are measured as UTF-8, so that a file passes or fails alike however it was saved. */
export class LineSplitter {
  /** The number of the line being read or emitted. */
  line = 1;
  readonly #operator: string;
  readonly #limit: LineLimit;
  readonly #partial = new TextBuilder();
  #partialBytes = 0;
  #text = '';
  #start = 0;
  // The next of each ending, or -1. A search is repeated only once it has been passed, which keeps the scan linear.
  #feed = -1;
  #carriage = -1;

  constructor(operator: string, limit: LineLimit) {
    this.#operator = operator;
    this.#limit = limit;
  }

  /** Takes the next text, and says whether a line ends in it. If so, `emitLines` must finish before the next call. */
  load(text: string): boolean {
    if (text === '') return false;
    this.#start = text.charCodeAt(0) === LINE_FEED && this.#text.endsWith('\r') ? 1 : 0;
    this.#text = text;
    this.#feed = text.indexOf('\n', this.#start);
    this.#carriage = text.indexOf('\r', this.#start);
    if (this.#feed >= 0 || this.#carriage >= 0) return true;
    this.#keepRest();
    return false;
  }

  /** Emits lines while there is room, and says whether the text is used up. */
  emitLines(emit: Emit<string>): boolean {
    const text = this.#text;
    const mayPassLimit = text.length * MOST_BYTES_PER_UNIT > this.#limit.bytes;
    let start = this.#start;
    let feed = this.#feed;
    let carriage = this.#carriage;
    for (let hasRoom = true; hasRoom && (feed >= 0 || carriage >= 0); this.line++) {
      const end = carriage >= 0 && (feed < 0 || carriage < feed) ? carriage : feed;
      const line = text.slice(start, end);
      start = end === carriage && feed === end + 1 ? end + 2 : end + 1;
      if (feed >= 0 && feed < start) feed = text.indexOf('\n', start);
      if (carriage >= 0 && carriage < start) carriage = text.indexOf('\r', start);
      hasRoom = emit(mayPassLimit || this.#partialBytes > 0 ? this.#endLine(line) : line);
    }
    this.#start = start;
    this.#feed = feed;
    this.#carriage = carriage;
    if (feed >= 0 || carriage >= 0) return false;
    this.#keepRest();
    return true;
  }

  /** What follows the last line ending. */
  takeRest(): string {
    return this.#partial.takeAll();
  }

  #keepRest(): void {
    const rest = this.#text.slice(this.#start);
    this.#count(rest);
    this.#partial.push(rest);
  }

  #endLine(end: string): string {
    this.#count(end);
    this.#partialBytes = 0;
    return this.#partial.takeAll(end);
  }

  #count(text: string): void {
    const { option, bytes: limit } = this.#limit;
    if ((this.#partialBytes += utf8Length(text)) <= limit) return;
    const { line } = this;
    throw new ByteStreamError('LIMIT', this.#operator, `line ${line} is longer than ${option} (${limit})`, {
      limit,
      line,
    });
  }
}
