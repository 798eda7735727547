import type { OperatorFunction } from 'rxjs';
import { type ByteChunk, view } from '../bytes/bytes.js';
import { checkLimit } from '../bytes/options.js';
import { driveBytes } from '../pacing/driver.js';

/**
 * Drops the first `count` bytes and passes the rest.
 *
 * ```text
 * --ab--cd--ef--|
 * ------d---ef--|   skipBytes(3)
 * ```
 *
 * @example
 * fromBytes('%PDF-1.7').pipe(skipBytes(5)); // 1.7
 */
export function skipBytes(count: number): OperatorFunction<ByteChunk, Uint8Array> {
  checkLimit('skipBytes', 'count', count);
  return driveBytes('skipBytes', () => ({
    *push(chunk, offset) {
      if (offset + chunk.length > count) yield view(chunk, Math.max(0, count - offset));
    },
  }));
}
