import type { OperatorFunction } from 'rxjs';
import { acceptBytesOrText } from '../bytes/accept.js';
import { type ByteChunk, view } from '../bytes/bytes.js';
import type { ByteStreamError } from '../bytes/error.js';
import { DEFAULT_CHUNK_SIZE } from '../bytes/limits.js';
import { Burst, type Codec } from '../pacing/codec.js';
import { drive } from '../pacing/driver.js';
import { bytesOrText } from './bytesOrText.js';
import { SurrogateJoiner } from './encodings.js';
import { type LineLimit, LineSplitter } from './lineSplitter.js';
import { type DecodeTextOptions, readTextOptions, TextDecoding } from './textDecoding.js';

/** What an operator makes of lines. */
export interface LineParser<Out> {
  /** `undefined` is no output. `terminated` is false for a last line with no line ending. */
  line(text: string, number: number, terminated: boolean): Out | undefined;
  finish?(): void;
}

interface TextSource<In> {
  readonly failure?: ByteStreamError | undefined;
  read(chunk: In): string;
  end(): string;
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
  const lines = new Burst<Out>((emit) =>
    splitter.emitLines((text) => {
      const output = parser.line(text, splitter.line, true);
      return output === undefined || emit(output);
    }),
  );
  const checkDecoding = (): void => {
    if (!source.failure) return;
    const { line } = splitter;
    throw Object.assign(source.failure, { line, message: source.failure.message.replace(': ', `: in line ${line}, `) });
  };

  return {
    *push(chunk) {
      for (let at = 0; at < chunk.length; at += DEFAULT_CHUNK_SIZE) {
        if (splitter.load(source.read(slice(chunk, at, at + DEFAULT_CHUNK_SIZE)))) yield lines;
        checkDecoding();
      }
    },
    *finish() {
      if (splitter.load(source.end())) yield lines;
      checkDecoding();
      const rest = splitter.takeRest();
      const last = rest === '' ? undefined : parser.line(rest, splitter.line, false);
      if (last !== undefined) yield last;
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
): OperatorFunction<ByteChunk | string, Out> {
  const settings = readTextOptions(operator, options);
  return drive(operator, acceptBytesOrText, () => {
    const splitter = new LineSplitter(operator, limit);
    const parser = createParser();
    return bytesOrText(
      operator,
      () => lineCodec(new TextDecoding(operator, settings), view, splitter, parser),
      () => lineCodec(stringSource(), (text, start, end) => text.slice(start, end), splitter, parser),
    );
  });
}
