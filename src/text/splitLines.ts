import type { OperatorFunction } from 'rxjs';
import type { ByteChunk } from '../bytes/bytes.js';
import type { ByteStreamError } from '../bytes/error.js';
import { DEFAULT_MAX_FRAME_BYTES } from '../bytes/limits.js';
import { checkFunction, checkLimit } from '../bytes/options.js';
import { driveLines, type LineParser, type LineRules } from './lines/lineCodec.js';
import type { DecodeTextOptions } from './decoding/textDecoding.js';

export interface SplitLinesOptions extends DecodeTextOptions {
  /** The size of one line as UTF-8, without its ending. Default 64 MiB. */
  maxLineBytes?: number;
  /** Gets the error of each line that is too long or invalid. That line is left out, and the stream goes on. */
  onSkip?: (error: ByteStreamError) => void;
}

export function lineRules(operator: string, options: SplitLinesOptions): LineRules {
  const { maxLineBytes = DEFAULT_MAX_FRAME_BYTES, onSkip } = options;
  if (onSkip !== undefined) checkFunction(operator, 'onSkip', onSkip);
  return { limit: { option: 'maxLineBytes', bytes: checkLimit(operator, 'maxLineBytes', maxLineBytes) }, onSkip };
}

class WholeLines implements LineParser<string> {
  line(text: string, start: number, end: number): string {
    return text.slice(start, end);
  }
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
  return driveLines('splitLines', options, lineRules('splitLines', options), () => new WholeLines());
}
