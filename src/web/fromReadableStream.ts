import { Observable, type Subscriber } from 'rxjs';
import { acceptBytes } from '../bytes/accept.js';
import { ByteStreamError } from '../bytes/error.js';
import { Outlet } from '../pacing/outlet.js';
import { ignore, type Pulled, pullInto } from '../pacing/pull.js';

export interface FromReadableStreamOptions {
  /** False only releases the stream on unsubscribing, so that it can be read further. Default true. */
  cancel?: boolean;
}

/** Read again, such a stream would seem empty. */
const usedUp = new WeakSet<ReadableStream>();

/** Feeds an outlet from a stream, until the subscriber leaves. */
export function readStreamInto(
  operator: string,
  stream: ReadableStream<Uint8Array>,
  outlet: Outlet<Uint8Array>,
  subscriber: Subscriber<Uint8Array>,
  cancel = true,
): void {
  if (stream.locked || usedUp.has(stream)) {
    const message =
      'the stream is locked or has been read. To subscribe again, pass a function that makes a new one, or use share()';
    throw new ByteStreamError('CLOSED', operator, message);
  }
  const reader = stream.getReader();
  subscriber.add(() => {
    if (cancel) {
      usedUp.add(stream);
      reader.cancel().catch(ignore);
    }
    reader.releaseLock();
  });
  pullInto(outlet, async (): Promise<Pulled<Uint8Array>> => {
    for (let step; !(step = await reader.read()).done;) {
      const value = acceptBytes(step.value, operator);
      if (value.length > 0) return { value };
    }
    usedUp.add(stream);
    return { done: true };
  });
}

/**
 * Emits the bytes of a web `ReadableStream`, reads only when the consumer has room, and cancels it on unsubscribing.
 *
 * @example
 * fromReadableStream(() => file.stream()).pipe(splitLines());
 */
export function fromReadableStream(
  input: ReadableStream<Uint8Array> | (() => ReadableStream<Uint8Array>),
  { cancel = true }: FromReadableStreamOptions = {},
): Observable<Uint8Array> {
  const operator = 'fromReadableStream';
  if (typeof input !== 'function' && typeof input?.getReader !== 'function') {
    throw new TypeError(
      `${operator}: expected a ReadableStream or a function that returns one. For a Node stream, use fromInputStream`,
    );
  }
  return new Observable<Uint8Array>((subscriber) => {
    readStreamInto(operator, typeof input === 'function' ? input() : input, new Outlet(subscriber), subscriber, cancel);
  });
}
