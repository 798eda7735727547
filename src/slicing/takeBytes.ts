import { EMPTY, type OperatorFunction } from 'rxjs';
import { view } from '../core/bytes.js';
import { DONE } from '../core/codec.js';
import { driveBytes } from '../core/driver.js';
import { checkLimit } from '../core/options.js';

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
export function takeBytes(count: number): OperatorFunction<Uint8Array, Uint8Array> {
  if (checkLimit('takeBytes', 'count', count) === 0) return () => EMPTY;
  return driveBytes('takeBytes', () => ({
    *push(chunk, offset) {
      yield view(chunk, 0, count - offset);
      return offset + chunk.length >= count ? DONE : undefined;
    },
  }));
}
