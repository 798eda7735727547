import { Observable } from 'rxjs';
import type { ByteChunk } from '../bytes/bytes.js';
import { Outlet } from '../pacing/outlet.js';
import { isReadableStream, WebReading } from './webReading.js';

export interface FromReadableStreamOptions {
  /** False only releases the stream on unsubscribing, so that it can be read further. Default true. */
  cancel?: boolean;
}

/**
 * Emits the bytes of a web `ReadableStream`, reads only when the consumer has room, and cancels it on unsubscribing.
 *
 * @example
 * fromReadableStream(() => file.stream()).pipe(splitLines());
 */
export function fromReadableStream(
  input: ReadableStream<ByteChunk> | (() => ReadableStream<ByteChunk>),
  { cancel = true }: FromReadableStreamOptions = {},
): Observable<Uint8Array> {
  const operator = 'fromReadableStream';
  if (typeof input !== 'function' && !isReadableStream(input)) {
    throw new TypeError(
      `${operator}: expected a ReadableStream or a function that returns one. For a Node stream, use fromInputStream`,
    );
  }
  return new Observable<Uint8Array>((subscriber) => {
    const stream = typeof input === 'function' ? input() : input;
    if (!isReadableStream(stream)) throw new TypeError(`${operator}: the function must return a ReadableStream`);
    void new WebReading(operator, stream, new Outlet(subscriber), subscriber, cancel).run();
  });
}
