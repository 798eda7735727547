import type { OperatorFunction } from 'rxjs';
import { type ByteChunk, slices } from '../bytes/bytes.js';
import { DEFAULT_CHUNK_SIZE } from '../bytes/limits.js';
import { driveBytes } from '../pacing/driver.js';

const DIGITS = '0123456789abcdef';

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
        const digits = new Uint8Array(bytes.length * 2);
        for (let at = 0; at < bytes.length; at++) {
          digits[2 * at] = DIGITS.charCodeAt(bytes[at] >> 4);
          digits[2 * at + 1] = DIGITS.charCodeAt(bytes[at] & 15);
        }
        yield digits;
      }
    },
  }));
}
