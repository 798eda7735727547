import type { Observable } from 'rxjs';
import { fromReadableStream } from './fromReadableStream.js';

/**
 * Emits the bytes of a `Blob` or `File`, from the start for each subscription.
 *
 * @example
 * fromBlob(input.files[0]).pipe(inflateSafe({ format: 'maybe-gzip' }), parseNdjson());
 */
export function fromBlob(blob: Blob): Observable<Uint8Array> {
  if (typeof blob?.stream !== 'function') throw new TypeError('fromBlob: expected a Blob or a File');
  return fromReadableStream(() => blob.stream());
}
