import type { OperatorFunction } from 'rxjs';
import type { ByteChunk } from '../bytes/bytes.js';
import { DEFAULT_MAX_FRAME_BYTES } from '../bytes/limits.js';
import { checkLimit } from '../bytes/options.js';
import { driveLines } from './lineCodec.js';
import type { LineLimit } from './lineSplitter.js';
import type { DecodeTextOptions } from './textDecoding.js';

export interface SplitLinesOptions extends DecodeTextOptions {
  /** The size of one line as UTF-8, without its ending. Default 64 MiB. */
  maxLineBytes?: number;
}

export function lineLimit(operator: string, { maxLineBytes = DEFAULT_MAX_FRAME_BYTES }: SplitLinesOptions): LineLimit {
  return { option: 'maxLineBytes', bytes: checkLimit(operator, 'maxLineBytes', maxLineBytes) };
}

/**
 * Emits each line as a string, without its LF, CRLF or CR.
 *
 * ```text
 * --a\r--\nb--c--|
 * --a------------(bc|)
 * ```
 *
 * @example
 * fromFile('app.log').pipe(splitLines());
 */
export function splitLines(options: SplitLinesOptions = {}): OperatorFunction<ByteChunk | string, string> {
  return driveLines('splitLines', options, lineLimit('splitLines', options), () => ({ line: (text) => text }));
}
