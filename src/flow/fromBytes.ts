import { type Observable, of } from 'rxjs';
import { bytesArgument, slices } from '../core/bytes.js';
import { driveBytes } from '../core/driver.js';
import { DEFAULT_CHUNK_SIZE } from '../core/limits.js';
import { checkLimit } from '../core/options.js';

export interface FromBytesOptions {
  /** Default 64 KiB. */
  chunkSize?: number;
}

/**
 * Emits bytes, or a string as UTF-8, in views of `chunkSize`: synchronously, and pausing when held.
 *
 * @example
 * fromBytes('hello', { chunkSize: 2 }); // he, ll, o
 */
export function fromBytes(input: Uint8Array | string, options: FromBytesOptions = {}): Observable<Uint8Array> {
  const operator = 'fromBytes';
  const chunkSize = checkLimit(operator, 'chunkSize', options.chunkSize ?? DEFAULT_CHUNK_SIZE, 1);
  return of(bytesArgument(operator, 'the input', input)).pipe(
    driveBytes(operator, () => ({ push: (bytes) => slices(bytes, chunkSize) })),
  );
}
