import { type Observable, of } from 'rxjs';
import { type ByteChunk, bytesArgument, slices } from '../bytes/bytes.js';
import { DEFAULT_CHUNK_SIZE } from '../bytes/limits.js';
import { checkLimit } from '../bytes/options.js';
import { driveBytes } from '../pacing/driver.js';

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
export function fromBytes(input: ByteChunk | string, options: FromBytesOptions = {}): Observable<Uint8Array> {
  const operator = 'fromBytes';
  const chunkSize = checkLimit(operator, 'chunkSize', options.chunkSize ?? DEFAULT_CHUNK_SIZE, 1);
  return of(bytesArgument(operator, 'the input', input)).pipe(
    driveBytes(operator, () => ({ push: (bytes) => slices(bytes, chunkSize) })),
  );
}
