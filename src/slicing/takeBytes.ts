import { EMPTY, type OperatorFunction } from 'rxjs';
import { type ByteChunk, view } from '../bytes/bytes.js';
import { checkLimit } from '../bytes/options.js';
import { DONE } from '../pacing/codec.js';
import { driveBytes } from '../pacing/driver.js';

/**
 * Passes the first `count` bytes, then completes.
 *
 * ```text
 * --ab--cd--ef--|
 * --ab--(c|)        takeBytes(3)
 * ```
 *
 * @example
 * fromBytes('%PDF-1.7').pipe(takeBytes(4)); // %PDF
 */
export function takeBytes(count: number): OperatorFunction<ByteChunk, Uint8Array> {
  checkLimit('takeBytes', 'count', count);
  const take = driveBytes('takeBytes', () => ({
    *push(chunk, offset) {
      yield view(chunk, 0, count - offset);
      return offset + chunk.length >= count ? DONE : undefined;
    },
  }));
  return count === 0 ? () => take(EMPTY) : take;
}
