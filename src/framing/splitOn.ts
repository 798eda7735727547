import type { OperatorFunction } from 'rxjs';
import { indexOfByte } from '#platform';
import { ByteQueue } from '../bytes/byteQueue.js';
import { type ByteChunk, view } from '../bytes/bytes.js';
import { ByteStreamError } from '../bytes/error.js';
import { type Delimiter, delimiterBytes, Matcher } from '../bytes/matcher.js';
import { driveBytes } from '../pacing/driver.js';
import { checkRemainder, finishFrames, frameLimit, type FrameLimitOptions } from './frameOptions.js';

export interface SplitOnOptions extends FrameLimitOptions {
  /** Leave the delimiter at the end of each frame. Default false. */
  keepDelimiter?: boolean;
  /** What becomes of bytes after the last delimiter. Default `'emit'`. */
  remainder?: 'emit' | 'error' | 'drop';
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
  const bytes = delimiterBytes(operator, 'the delimiter', delimiter);
  const limit = frameLimit(operator, options);
  const remainder = checkRemainder(operator, options.remainder ?? 'emit');
  const dropped = options.keepDelimiter ? 0 : bytes.length;

  const checkSize = (size: number, offset: number): void => {
    if (size <= limit) return;
    const message = `the frame at offset ${offset} has no delimiter within maxFrameBytes (${limit})`;
    throw new ByteStreamError('LIMIT', operator, message, { offset, limit });
  };

  return driveBytes(operator, () => {
    const matcher = new Matcher(bytes, indexOfByte);
    const partial = new ByteQueue();
    return {
      *push(chunk, offset) {
        let start = 0;
        for (let end; (end = matcher.find(chunk, start)) >= 0; start = end) {
          const size = partial.length + end - start;
          checkSize(size - bytes.length, offset + end - size);
          if (partial.length === 0) yield chunk.subarray(start, end - dropped);
          else yield partial.takeAll(chunk.subarray(start, end)).subarray(0, size - dropped);
        }
        checkSize(partial.length + chunk.length - start - matcher.matched, offset + start - partial.length);
        partial.push(view(chunk, start));
      },
      finish(offset) {
        checkSize(partial.length, offset - partial.length);
        return finishFrames(operator, partial, remainder, offset);
      },
    };
  });
}
