import { Buffer } from 'node:buffer';
import type { Readable } from 'node:stream';
import { Observable } from 'rxjs';
import { acceptBytes } from '../bytes/accept.js';
import { ByteStreamError } from '../bytes/error.js';
import { Outlet } from '../pacing/outlet.js';
import { labelOf } from '../pacing/producer.js';
import { giveUp } from './http/discardBody.js';
import { Flow } from './streams/flow.js';
import { bufferedIn, countsValues, ignoreErrors, isDestroyed, isUsedUp, keepsItsError } from './foreign/streamState.js';
import { inTransit, isPrematureClose, isReadable, type ReadableLike } from './streams/shapes.js';
import { watchReadable } from './streams/watchStream.js';

export interface FromInputStreamOptions {
  /** False leaves the stream open and paused on unsubscribing, with its unread bytes. Default true. */
  destroy?: boolean;
}

export interface Reading {
  readonly held: boolean;
  /** How many bytes have been emitted. */
  readonly offset: number;
  /** Stops the flow, and emits what the stream has buffered, room or not. */
  drain(): void;
}

/** Streams that a subscription is reading or has used up. */
const claimed = new WeakSet<Readable>();

export function usedUpError(operator: string, cause?: unknown): ByteStreamError {
  const message =
    'the stream is closed or has been read. To subscribe again, pass a function that makes a new one, or use tee()';
  return new ByteStreamError('CLOSED', operator, message, { cause });
}

function claim(operator: string, stream: Readable): void {
  if (!isReadable(stream)) throw new TypeError(`${operator}: the function must return a Readable`);
  if (stream.errored && !claimed.has(stream)) {
    claimed.add(stream);
    ignoreErrors(stream);
    throw stream.errored;
  }
  // Any other destroyed stream may be about to say why.
  if (claimed.has(stream) || isUsedUp(stream) || (stream.destroyed && keepsItsError(stream)))
    throw usedUpError(operator, stream.errored ?? undefined);
  claimed.add(stream);
}

function asChunk(data: unknown, operator: string): Uint8Array {
  if (typeof data !== 'string') return acceptBytes(data, operator);
  throw new TypeError(
    `${operator}: the stream gives strings. Leave its encoding unset, or use fromAsyncIterable and encodeText()`,
  );
}

/** Feeds an outlet from a stream, until the subscriber leaves. `onEnd` says what a clean end leads to. */
export function readInto(
  stream: Readable,
  outlet: Outlet<Uint8Array>,
  destroy: boolean,
  onEnd = (): void => outlet.complete(),
): Reading {
  const { subscriber, context } = outlet;
  const { operator } = outlet.label;
  claim(operator, stream);
  const destroyedBefore = isDestroyed(stream);
  let offset = 0;
  let ended = false;

  const emit = (data: unknown): void => {
    let chunk;
    // The usual case apart, so that the engine sees one kind of array here.
    if (Buffer.isBuffer(data)) {
      inTransit.chunk = chunk = new Uint8Array(data.buffer, data.byteOffset, data.length);
      inTransit.original = data;
    } else {
      try {
        chunk = asChunk(data, operator);
      } catch (error) {
        return outlet.error(error);
      }
    }
    offset += chunk.length;
    if (chunk.length > 0) outlet.next(chunk);
    inTransit.chunk = inTransit.original = undefined;
    if (outlet.held) stream.pause();
  };
  // A stream emits in the context of whoever wrote to it.
  const emitInContext = (data: unknown): void => context.run(emit, data);
  const flow = new Flow(stream, outlet, emitInContext);

  // A failed stream stops flowing, but may still have good bytes. It may also go on making more, for ever.
  const drain = (): void => {
    flow.stop();
    for (let left = bufferedIn(stream); left > 0 && !outlet.closed;) {
      const data: unknown = stream.read();
      if (data === null) return;
      const before = offset;
      emitInContext(data);
      left -= countsValues(stream) ? 1 : offset - before;
    }
  };
  const cutOff = (cause: unknown): ByteStreamError =>
    destroyedBefore
      ? usedUpError(operator)
      : new ByteStreamError('TRUNCATED', operator, 'the stream was closed before its end', { offset, cause });

  const stopWatching = watchReadable(stream, (error) => {
    drain();
    if (error) return outlet.error(isPrematureClose(error) ? cutOff(error) : error);
    ended = true;
    onEnd();
  });

  outlet.onTeardown(() => {
    flow.stop();
    stopWatching();
    if (!destroy && !isDestroyed(stream)) {
      stream.pause();
      claimed.delete(stream);
    } else if (ended) {
      // After a clean end, a socket's other half may still be writing.
      ignoreErrors(stream);
    } else {
      giveUp(stream);
    }
  });
  outlet.onResume = flow.resume.bind(flow);
  if (!subscriber.closed && !destroyedBefore) flow.start();
  return {
    get held() {
      return outlet.held;
    },
    get offset() {
      return offset;
    },
    drain,
  };
}

/**
 * Emits the bytes of a Node `Readable`, pauses it when held, and destroys it on unsubscribing.
 *
 * A server's request is not destroyed, so that it can be answered. A close before the end is `TRUNCATED`.
 * Pass a function to get a new stream for each subscription or retry.
 *
 * @example
 * fromInputStream(() => createReadStream(path)).pipe(retry(2));
 */
export function fromInputStream(
  input: Readable | ReadableLike | (() => Readable | ReadableLike),
  { destroy = true }: FromInputStreamOptions = {},
): Observable<Uint8Array> {
  const operator = 'fromInputStream';
  if (typeof input !== 'function' && !isReadable(input)) {
    throw new TypeError(
      `${operator}: expected a Readable or a function that returns one. For a web stream, use fromReadableStream`,
    );
  }
  const label = labelOf(operator);
  return new Observable<Uint8Array>((subscriber) => {
    const stream = typeof input === 'function' ? input() : input;
    readInto(stream as Readable, new Outlet(subscriber, label), destroy);
  });
}
