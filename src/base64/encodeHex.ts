import type { OperatorFunction } from 'rxjs';
import { allocate } from '#platform';
import { type ByteChunk, slices } from '../bytes/bytes.js';
import { DEFAULT_CHUNK_SIZE } from '../bytes/limits.js';
import { driveBytes } from '../pacing/driver.js';
import { encodeHexInto } from '../platform/hex.js';

/**
 * Encodes the stream as the ASCII bytes of lower-case hex.
 *
 * ```text
 * --h---i---|
 * --68--69--|
 * ```
 *
 * @example
 * fromBytes('hi').pipe(encodeHex(), decodeText()); // '6869'
 */
export function encodeHex(): OperatorFunction<ByteChunk, Uint8Array> {
  return driveBytes('encodeHex', () => ({
    *push(chunk) {
      for (const bytes of slices(chunk, DEFAULT_CHUNK_SIZE)) {
        const digits = allocate(bytes.length * 2);
        encodeHexInto(bytes, digits);
        yield digits;
      }
    },
  }));
}
