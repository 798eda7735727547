import type { OperatorFunction } from 'rxjs';
import { type ByteChunk, view } from '../bytes/bytes.js';
import { ByteStreamError } from '../bytes/error.js';
import { checkLimit } from '../bytes/options.js';
import { driveBytes } from '../pacing/driver.js';

/** `limitBytes` under the name of the export that uses it. */
export function limitAs(operator: string, limit: number): OperatorFunction<ByteChunk, Uint8Array> {
  checkLimit(operator, 'maxBytes', limit);
  return driveBytes(operator, () => ({
    *push(chunk, offset) {
      if (offset < limit) yield view(chunk, 0, limit - offset);
      if (offset + chunk.length > limit) throw tooManyBytes(operator, limit);
    },
  }));
}

export function tooManyBytes(operator: string, limit: number): ByteStreamError {
  return new ByteStreamError('LIMIT', operator, `the input has more than maxBytes (${limit})`, {
    offset: limit,
    limit,
  });
}

/**
 * Passes up to `maxBytes` bytes, and fails with `LIMIT` if another follows.
 *
 * ```text
 * --ab--cd--ef--|
 * --ab--(c#)        limitBytes(3)
 * ```
 *
 * @example
 * upload$.pipe(limitBytes(10_000_000));
 */
export function limitBytes(maxBytes: number): OperatorFunction<ByteChunk, Uint8Array> {
  return limitAs('limitBytes', maxBytes);
}
