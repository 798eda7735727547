import type { OperatorFunction } from 'rxjs';
import type { ByteChunk } from '../bytes/bytes.js';
import type { ByteStreamError } from '../bytes/error.js';
import { type Delimiter, delimiterBytes } from '../bytes/matcher.js';
import { driveBytes } from '../pacing/driver.js';
import { DelimiterCodec, type DelimiterSettings } from './delimiterCodec.js';
import { checkOnSkip, checkRemainder, frameLimit, type FrameLimitOptions } from './frameOptions.js';

export interface SplitOnOptions extends FrameLimitOptions {
  /** Leave the delimiter at the end of each frame. Default false. */
  keepDelimiter?: boolean;
  /** What becomes of bytes after the last delimiter. Default `'emit'`. */
  remainder?: 'emit' | 'error' | 'drop';
  /** Called once for each frame that is too long, which is then skipped. By default such a frame ends the stream. */
  onSkip?: (error: ByteStreamError) => void;
}

/**
 * Emits the bytes between delimiters, also when there are none between two.
 *
 * ```text
 * --xaa--aby--|
 * -------xa---(y|)   splitOn('aab')
 * ```
 *
 * @example
 * fromInputStream(find.stdout).pipe(splitOn(0));
 */
export function splitOn(delimiter: Delimiter, options: SplitOnOptions = {}): OperatorFunction<ByteChunk, Uint8Array> {
  const operator = 'splitOn';
  const settings: DelimiterSettings = {
    delimiter: delimiterBytes(operator, 'the delimiter', delimiter),
    keepDelimiter: options.keepDelimiter ?? false,
    limit: frameLimit(operator, options),
    remainder: checkRemainder(operator, options.remainder ?? 'emit'),
    onSkip: checkOnSkip(operator, options.onSkip),
  };
  return driveBytes(operator, () => new DelimiterCodec(settings));
}
