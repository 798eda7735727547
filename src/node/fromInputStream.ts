import { Buffer } from 'node:buffer';
import { finished, type Readable } from 'node:stream';
import { Observable, type Subscriber } from 'rxjs';
import { acceptBytes } from '../bytes/accept.js';
import { ByteStreamError } from '../bytes/error.js';
import { Outlet } from '../pacing/outlet.js';
import { ignore } from '../pacing/pull.js';
import { discardBody, isServerRequest } from './discardBody.js';
import { inTransit, isPrematureClose, isReadable } from './streams.js';

export interface FromInputStreamOptions {
  /** False leaves the stream open and paused on unsubscribing, with its unread bytes. Default true. */
  destroy?: boolean;
}

/** Streams that a subscription is reading or has used up. */
const claimed = new WeakSet<Readable>();

function checkFresh(operator: string, stream: Readable): void {
  if (!isReadable(stream)) throw new TypeError(`${operator}: the function must return a Readable`);
  if (stream.errored && !claimed.has(stream)) {
    claimed.add(stream.on('error', ignore));
    throw stream.errored;
  }
  if (!claimed.has(stream) && !stream.destroyed && !stream.readableEnded) return;
  const message =
    'the stream is closed or has been read. To subscribe again, pass a function that makes a new one, or use share()';
  throw new ByteStreamError('CLOSED', operator, message, { cause: stream.errored ?? undefined });
}

function asChunk(data: unknown, operator: string): Uint8Array {
  // The usual case apart, so that the engine sees one kind of array here.
  if (Buffer.isBuffer(data)) return new Uint8Array(data.buffer, data.byteOffset, data.length);
  if (typeof data !== 'string') return acceptBytes(data, operator);
  throw new TypeError(
    `${operator}: the stream gives strings. Leave its encoding unset, or use fromAsyncIterable and encodeText()`,
  );
}

/** Feeds an outlet from a stream, until the subscriber leaves. */
export function readInto(
  operator: string,
  stream: Readable,
  outlet: Outlet<Uint8Array>,
  subscriber: Subscriber<Uint8Array>,
  destroy: boolean,
): void {
  checkFresh(operator, stream);
  claimed.add(stream);
  let offset = 0;
  let ended = false;

  const emit = (data: unknown): void => {
    let chunk;
    try {
      chunk = asChunk(data, operator);
    } catch (error) {
      return outlet.error(error);
    }
    offset += chunk.length;
    inTransit.chunk = chunk;
    inTransit.original = data;
    if (chunk.length > 0) outlet.next(chunk);
    inTransit.chunk = inTransit.original = undefined;
    if (outlet.held) stream.pause();
  };

  const stopWatching = finished(stream, { writable: false }, (error) => {
    stream.off('data', emit);
    if (!error) {
      ended = true;
      return outlet.complete();
    }
    // A destroyed stream stops flowing, but still has the good bytes that it had buffered.
    for (let data: unknown; !outlet.closed && (data = stream.read()) !== null;) emit(data);
    const message = 'the stream was closed before its end';
    outlet.error(
      isPrematureClose(error) ? new ByteStreamError('TRUNCATED', operator, message, { offset, cause: error }) : error,
    );
  });

  subscriber.add(() => {
    stream.off('data', emit);
    stopWatching();
    if (!destroy && !stream.destroyed) {
      stream.pause();
      claimed.delete(stream);
      return;
    }
    stream.on('error', ignore);
    // After a clean end, a socket's other half may still be writing.
    if (ended) return;
    if (isServerRequest(stream)) discardBody(stream);
    else stream.destroy();
  });
  outlet.onResume = () => stream.resume();
  if (!subscriber.closed) stream.on('data', emit).resume();
}

/**
 * Emits the bytes of a Node `Readable`, pauses it when held, and destroys it on unsubscribing.
 *
 * A close before the end is `TRUNCATED`. Pass a function to get a new stream for each subscription or retry.
 *
 * @example
 * fromInputStream(() => createReadStream(path)).pipe(retry(2));
 */
export function fromInputStream(
  input: Readable | (() => Readable),
  { destroy = true }: FromInputStreamOptions = {},
): Observable<Uint8Array> {
  const operator = 'fromInputStream';
  if (typeof input !== 'function' && !isReadable(input)) {
    throw new TypeError(
      `${operator}: expected a Readable or a function that returns one. For a web stream, use fromReadableStream`,
    );
  }
  return new Observable<Uint8Array>((subscriber) => {
    readInto(operator, typeof input === 'function' ? input() : input, new Outlet(subscriber), subscriber, destroy);
  });
}
