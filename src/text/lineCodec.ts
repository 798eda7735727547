import { utf8Length } from '#platform';
import type { OperatorFunction } from 'rxjs';
import { acceptBytesOrText } from '../core/accept.js';
import type { Codec } from '../core/codec.js';
import { drive } from '../core/driver.js';
import { ByteStreamError } from '../core/error.js';
import { bytesOrText } from './bytesOrText.js';
import { SurrogateJoiner } from './encodings.js';
import { TextBuilder } from './textBuilder.js';
import { type DecodeTextOptions, readTextOptions, TextDecoding } from './textDecoding.js';

/** What an operator makes of lines. `undefined` is no output. */
export interface LineParser<Out> {
  /** `terminated` is false for a last line with no line ending. */
  line(text: string, number: number, terminated: boolean): Out | undefined;
  finish?(): void;
}

export interface LineLimit {
  option: string;
  bytes: number;
}

interface TextSource<In> {
  push(chunk: In): Iterable<string>;
  finish(): Iterable<string>;
}

const LINE_FEED = 0x0a;
const MOST_BYTES_PER_UNIT = 3;

/** Strings as they come, but for a byte order mark and cut surrogate pairs. */
function stringSource(): TextSource<string> {
  const joiner = new SurrogateJoiner();
  let first = true;
  return {
    push(chunk) {
      const text = first && chunk.startsWith('\ufeff') ? chunk.slice(1) : chunk;
      first = false;
      return [joiner.push(text)];
    },
    finish: () => [joiner.waiting],
  };
}

class LineCodec<In, Out> implements Codec<In, Out> {
  readonly #operator: string;
  readonly #source: TextSource<In>;
  readonly #parser: LineParser<Out>;
  readonly #limit: LineLimit;
  readonly #partial = new TextBuilder();
  #partialBytes = 0;
  #number = 1;
  #afterCarriageReturn = false;

  constructor(operator: string, source: TextSource<In>, parser: LineParser<Out>, limit: LineLimit) {
    this.#operator = operator;
    this.#source = source;
    this.#parser = parser;
    this.#limit = limit;
  }

  push(chunk: In): Generator<Out, void> {
    return this.#split(this.#source.push(chunk)[Symbol.iterator]());
  }

  *finish(): Generator<Out, void> {
    yield* this.#split(this.#source.finish()[Symbol.iterator]());
    const last = this.#partial.length > 0 ? this.#parser.line(this.#partial.takeAll(), this.#number, false) : undefined;
    if (last !== undefined) yield last;
    this.#parser.finish?.();
  }

  *#split(texts: Iterator<string>): Generator<Out, void> {
    for (let text; (text = this.#nextText(texts)) !== undefined;) {
      if (text === '') continue;
      let start = this.#afterCarriageReturn && text.charCodeAt(0) === LINE_FEED ? 1 : 0;
      this.#afterCarriageReturn = text.endsWith('\r');
      // Each search is repeated only once it has been passed, which keeps the scan linear.
      let feed = text.indexOf('\n', start);
      let carriage = text.indexOf('\r', start);
      while (feed >= 0 || carriage >= 0) {
        const end = carriage >= 0 && (feed < 0 || carriage < feed) ? carriage : feed;
        const output = this.#endLine(text.slice(start, end));
        start = end === carriage && feed === end + 1 ? end + 2 : end + 1;
        if (feed >= 0 && feed < start) feed = text.indexOf('\n', start);
        if (carriage >= 0 && carriage < start) carriage = text.indexOf('\r', start);
        if (output !== undefined) yield output;
      }
      if (start === text.length) continue;
      const rest = text.slice(start);
      this.#count(rest);
      this.#partial.push(rest);
    }
  }

  /** Adds the line number to an error of decoding. */
  #nextText(texts: Iterator<string>): string | undefined {
    try {
      return texts.next().value as string | undefined;
    } catch (error) {
      if (error instanceof ByteStreamError) {
        Object.assign(error, {
          line: this.#number,
          message: error.message.replace(': ', `: in line ${this.#number}, `),
        });
      }
      throw error;
    }
  }

  #endLine(end: string): Out | undefined {
    if (this.#partialBytes + end.length * MOST_BYTES_PER_UNIT > this.#limit.bytes) this.#count(end);
    this.#partialBytes = 0;
    return this.#parser.line(this.#partial.takeAll(end), this.#number++, true);
  }

  /** Lines are measured as UTF-8, so that a file passes or fails alike however it was saved. */
  #count(text: string): void {
    const { option, bytes: limit } = this.#limit;
    if ((this.#partialBytes += utf8Length(text)) <= limit) return;
    const line = this.#number;
    throw new ByteStreamError('LIMIT', this.#operator, `line ${line} is longer than ${option} (${limit})`, {
      limit,
      line,
    });
  }
}

/** The operator that decodes text, cuts it at LF, CRLF and CR, and hands each line to a parser. */
export function driveLines<Out>(
  operator: string,
  options: DecodeTextOptions,
  limit: LineLimit,
  createParser: () => LineParser<Out>,
): OperatorFunction<Uint8Array | string, Out> {
  const settings = readTextOptions(operator, options);
  return drive(operator, acceptBytesOrText, () =>
    bytesOrText(
      operator,
      () => new LineCodec(operator, new TextDecoding(operator, settings), createParser(), limit),
      () => new LineCodec(operator, stringSource(), createParser(), limit),
    ),
  );
}
