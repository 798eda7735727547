import { Observable } from 'rxjs';
import type { ByteChunk } from '../bytes/bytes.js';
import { Outlet } from '../pacing/outlet.js';
import { type Label, labelOf } from '../pacing/producer.js';
import { isReadableStream, WebReading } from './webReading.js';

export interface FromReadableStreamOptions {
  /** False only releases the stream on unsubscribing, so that it can be read further. Default true. */
  cancel?: boolean;
}

const OPERATOR = 'fromReadableStream';

/** `fromReadableStream`, under another name in a trace of holds. */
export function readWebStream(
  label: Label,
  open: () => ReadableStream<ByteChunk>,
  cancel = true,
): Observable<Uint8Array> {
  return new Observable<Uint8Array>((subscriber) => {
    const stream = open();
    if (!isReadableStream(stream)) throw new TypeError(`${OPERATOR}: the function must return a ReadableStream`);
    void new WebReading(OPERATOR, stream, new Outlet(subscriber, label), cancel).run();
  });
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
  if (typeof input !== 'function' && !isReadableStream(input)) {
    throw new TypeError(
      `${OPERATOR}: expected a ReadableStream or a function that returns one. For a Node stream, use fromInputStream`,
    );
  }
  return readWebStream(labelOf(OPERATOR), typeof input === 'function' ? input : () => input, cancel);
}
