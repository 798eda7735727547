import { asciiLength } from '#platform';
import type { OperatorFunction } from 'rxjs';
import { type ByteMatch, bytePredicate } from '../bytes/byteClass.js';
import { type ByteChunk, view } from '../bytes/bytes.js';
import { DONE } from '../pacing/codec.js';
import { driveBytes } from '../pacing/driver.js';

const TABLE_SIZE = 256;

const tableOf = (test: (byte: number) => boolean): Uint8Array =>
  new Uint8Array(TABLE_SIZE).map((_, byte) => +test(byte));

/** How many leading bytes have a 1 in the table. Four at a step are much faster than a call for each. */
function countIn(table: Uint8Array, bytes: Uint8Array): number {
  const { length } = bytes;
  let at = 0;
  while (at + 3 < length && table[bytes[at]] & table[bytes[at + 1]] & table[bytes[at + 2]] & table[bytes[at + 3]])
    at += 4;
  while (at < length && table[bytes[at]]) at++;
  return at;
}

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
  let table: Uint8Array | undefined;
  return driveBytes('takeWhileAscii', () => ({
    *push(chunk) {
      let end = 0;
      try {
        if (!test) end = asciiLength(chunk);
        else if (typeof match === 'string' && chunk.length > TABLE_SIZE)
          end = countIn((table ??= tableOf(test)), chunk);
        else while (end < chunk.length && chunk[end] < 0x80 && test(chunk[end])) end++;
      } finally {
        // Also when the predicate throws: the bytes before that one are good.
        if (end > 0) yield view(chunk, 0, end);
      }
      return end < chunk.length ? DONE : undefined;
    },
  }));
}
