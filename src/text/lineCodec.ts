import type { OperatorFunction } from 'rxjs';
import { acceptBytesOrText } from '../core/accept.js';
import { view } from '../core/bytes.js';
import { Burst, type Codec } from '../core/codec.js';
import { drive } from '../core/driver.js';
import type { ByteStreamError } from '../core/error.js';
import { DEFAULT_CHUNK_SIZE } from '../core/limits.js';
import { bytesOrText } from './bytesOrText.js';
import { SurrogateJoiner } from './encodings.js';
import { type LineLimit, LineSplitter } from './lineSplitter.js';
import { type DecodeTextOptions, readTextOptions, TextDecoding } from './textDecoding.js';

/** What an operator makes of lines. */
export interface LineParser<Out> {
  /** `terminated` is false for a last line with no line ending. */
  lines(texts: string[], firstNumber: number, terminated: boolean): Burst<Out>;
  finish?(): void;
}

interface TextSource<In> {
  readonly failure?: ByteStreamError | undefined;
  read(chunk: In): string;
  end(): string;
}

/** Makes `lines` of a function of one line, for which `undefined` is no output. */
export function eachLine<Out>(
  parse: (text: string, number: number, terminated: boolean) => Out | undefined,
): LineParser<Out>['lines'] {
  return (texts, firstNumber, terminated) => {
    let at = 0;
    return new Burst((emit) => {
      while (at < texts.length) {
        const output = parse(texts[at], firstNumber + at++, terminated);
        if (output !== undefined && !emit(output)) break;
      }
      return at === texts.length;
    });
  };
}

/** Strings as they come, but for a byte order mark and cut surrogate pairs. */
function stringSource(): TextSource<string> {
  const joiner = new SurrogateJoiner();
  let first = true;
  return {
    read(chunk) {
      const text = first && chunk.startsWith('\ufeff') ? chunk.slice(1) : chunk;
      first = false;
      return joiner.push(text);
    },
    end: () => joiner.waiting,
  };
}

function lineCodec<In extends { length: number }, Out>(
  source: TextSource<In>,
  slice: (chunk: In, start: number, end: number) => In,
  splitter: LineSplitter,
  parser: LineParser<Out>,
): Codec<In, Out> {
  const parse = (text: string): Burst<Out> | undefined => {
    const { line } = splitter;
    const lines = splitter.cut(text);
    return lines.length > 0 ? parser.lines(lines, line, true) : undefined;
  };
  const checkFailure = (): void => {
    const { failure, line } = splitter;
    if (failure) throw failure;
    if (!source.failure) return;
    throw Object.assign(source.failure, { line, message: source.failure.message.replace(': ', `: in line ${line}, `) });
  };

  return {
    *push(chunk) {
      for (let at = 0; at < chunk.length; at += DEFAULT_CHUNK_SIZE) {
        const lines = parse(source.read(slice(chunk, at, at + DEFAULT_CHUNK_SIZE)));
        if (lines) yield lines;
        checkFailure();
      }
    },
    *finish() {
      const lines = parse(source.end());
      if (lines) yield lines;
      checkFailure();
      const rest = splitter.takeRest();
      if (rest !== '') yield parser.lines([rest], splitter.line, false);
      parser.finish?.();
    },
  };
}

/** The operator that decodes text, cuts it into lines, and hands them to a parser. */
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
      () => lineCodec(new TextDecoding(operator, settings), view, new LineSplitter(operator, limit), createParser()),
      () =>
        lineCodec(
          stringSource(),
          (text, start, end) => text.slice(start, end),
          new LineSplitter(operator, limit),
          createParser(),
        ),
    ),
  );
}
