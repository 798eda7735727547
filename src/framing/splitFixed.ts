import type { OperatorFunction } from 'rxjs';
import { ByteQueue } from '../bytes/byteQueue.js';
import type { ByteChunk } from '../bytes/bytes.js';
import { checkCount } from '../bytes/options.js';
import { driveBytes } from '../pacing/driver.js';
import { wholeBlocks } from '../slicing/rechunk.js';
import { checkRemainder, finishFrames } from './frameOptions.js';

export interface SplitFixedOptions {
  /** What becomes of a short last record. Default `'error'`. */
  remainder?: 'emit' | 'error' | 'drop';
}

/**
 * Emits records of exactly `size` bytes.
 *
 * ```text
 * --ab--cde--f----|
 * ------abc--def--|   splitFixed(3)
 * ```
 *
 * @example
 * fromFile('names.dat').pipe(splitFixed(10), map(beforeNul));
 */
export function splitFixed(size: number, options: SplitFixedOptions = {}): OperatorFunction<ByteChunk, Uint8Array> {
  const operator = 'splitFixed';
  checkCount(operator, 'size', size, 1);
  const remainder = checkRemainder(operator, options.remainder ?? 'error');
  return driveBytes(operator, () => {
    const partial = new ByteQueue();
    return {
      push: (chunk) => wholeBlocks(partial, chunk, size),
      finish: (offset) => finishFrames(operator, partial, remainder, offset),
    };
  });
}
