import { utf8Length } from '#platform';
import { ByteStreamError } from '../core/error.js';
import { TextBuilder } from './textBuilder.js';

export interface LineLimit {
  option: string;
  bytes: number;
}

const LINE_FEED = 0x0a;
const MOST_BYTES_PER_UNIT = 3;

/** The text cut at each line ending, as by `split`. */
function linesOf(text: string): string[] {
  let carriage = text.indexOf('\r');
  if (carriage < 0) return text.split('\n');
  const lines: string[] = [];
  let start = 0;
  // Each search is repeated only once it has been passed, which keeps the scan linear.
  for (let feed = text.indexOf('\n'); feed >= 0 || carriage >= 0;) {
    const end = carriage >= 0 && (feed < 0 || carriage < feed) ? carriage : feed;
    lines.push(text.slice(start, end));
    start = end === carriage && feed === end + 1 ? end + 2 : end + 1;
    if (feed >= 0 && feed < start) feed = text.indexOf('\n', start);
    if (carriage >= 0 && carriage < start) carriage = text.indexOf('\r', start);
  }
  lines.push(text.slice(start));
  return lines;
}

/** Cuts text at LF, CRLF and CR. Lines are measured as UTF-8, so that a file passes or fails alike however it was saved. */
export class LineSplitter {
  /** The number of the line that has not ended yet. */
  line = 1;
  /** Set when a line is over the limit. `cut` has then given the lines before it. */
  failure: ByteStreamError | undefined;
  readonly #operator: string;
  readonly #limit: LineLimit;
  readonly #partial = new TextBuilder();
  #partialBytes = 0;
  #afterCarriageReturn = false;

  constructor(operator: string, limit: LineLimit) {
    this.#operator = operator;
    this.#limit = limit;
  }

  /** The lines that end in this text. */
  cut(text: string): string[] {
    if (text === '') return [];
    if (this.#afterCarriageReturn && text.charCodeAt(0) === LINE_FEED) text = text.slice(1);
    this.#afterCarriageReturn = text.endsWith('\r');
    const lines = linesOf(text);
    if (this.#partialBytes + text.length * MOST_BYTES_PER_UNIT > this.#limit.bytes) this.#stopAtLimit(lines);
    const rest = lines.pop() as string;
    if (lines.length > 0) {
      lines[0] = this.#partial.takeAll(lines[0]);
      this.#partialBytes = 0;
      this.line += lines.length;
    }
    this.#partialBytes += utf8Length(rest);
    this.#partial.push(rest);
    return lines;
  }

  /** What follows the last line ending. */
  takeRest(): string {
    return this.#partial.takeAll();
  }

  #stopAtLimit(lines: string[]): void {
    const { option, bytes: limit } = this.#limit;
    const index = lines.findIndex((text, i) => utf8Length(text) + (i === 0 ? this.#partialBytes : 0) > limit);
    if (index < 0) return;
    lines.length = index + 1;
    const line = this.line + index;
    this.failure = new ByteStreamError('LIMIT', this.#operator, `line ${line} is longer than ${option} (${limit})`, {
      limit,
      line,
    });
  }
}
