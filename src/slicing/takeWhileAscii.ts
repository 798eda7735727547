import { asciiLength } from '#platform';
import type { OperatorFunction } from 'rxjs';
import { type ByteMatch, bytePredicate } from '../bytes/byteClass.js';
import { type ByteChunk, view } from '../bytes/bytes.js';
import { DONE } from '../pacing/codec.js';
import { driveBytes } from '../pacing/driver.js';

/**
 * Passes bytes for as long as they are below 0x80 and fit `match`, then completes.
 *
 * ```text
 * --adgh--fj10--01--|
 * --adgh--(fj|)         takeWhileAscii('letters')
 * ```
 *
 * @example
 * fromBytes('adghfjiyromn1000101').pipe(takeWhileAscii('letters')); // adghfjiyromn
 */
export function takeWhileAscii(match?: ByteMatch): OperatorFunction<ByteChunk, Uint8Array> {
  const test = match === undefined ? undefined : bytePredicate('takeWhileAscii', match);
  return driveBytes('takeWhileAscii', () => ({
    *push(chunk) {
      let end = 0;
      try {
        if (!test) end = asciiLength(chunk);
        else while (end < chunk.length && chunk[end] < 0x80 && test(chunk[end])) end++;
      } finally {
        // Also when the predicate throws: the bytes before that one are good.
        if (end > 0) yield view(chunk, 0, end);
      }
      return end < chunk.length ? DONE : undefined;
    },
  }));
}
