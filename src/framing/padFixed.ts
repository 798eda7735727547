import type { OperatorFunction } from 'rxjs';
import { acceptAsUtf8 } from '../bytes/accept.js';
import type { ByteChunk } from '../bytes/bytes.js';
import { ByteStreamError } from '../bytes/error.js';
import { checkCount } from '../bytes/options.js';
import { drive } from '../pacing/driver.js';

/**
 * Takes each array, or each string as UTF-8, as one record, and fills it up to `size` bytes with NULs.
 *
 * ```text
 * --a------abc--|
 * --a\0\0--abc--|   padFixed(3)
 * ```
 *
 * @example
 * of('Ada', 'Grace').pipe(padFixed(10));
 */
export function padFixed(size: number): OperatorFunction<ByteChunk | string, Uint8Array> {
  const operator = 'padFixed';
  checkCount(operator, 'size', size, 1);
  const codec = {
    *push(record: Uint8Array, offset: number): Generator<Uint8Array, void> {
      if (record.length > size) {
        const message = `a record of ${record.length} bytes does not fit size (${size})`;
        throw new ByteStreamError('LIMIT', operator, message, { offset, limit: size });
      }
      const padded = new Uint8Array(size);
      padded.set(record);
      yield padded;
    },
  };
  return drive(operator, acceptAsUtf8, () => codec, 'frames');
}
