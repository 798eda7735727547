import type { Readable } from 'node:stream';
import type { Observable } from 'rxjs';
import { acceptBytes } from '../bytes/accept.js';
import { claim, unclaim } from '../flow/claim.js';
import type { Outlet } from '../pacing/outlet.js';
import { createSource } from '../pacing/stage.js';
import { type Adapter, adapterFor } from './foreign/adapter.js';
import { giveUp } from './http/discardBody.js';
import { ignoreErrors, isPrematureClose, truncatedError, usedUpError } from './streams/errors.js';
import { Flow } from './streams/flow.js';
import { isReadable, type ReadableLike } from './streams/shapes.js';
import { watchReadable } from './streams/watchStream.js';

export interface FromInputStreamOptions {
  /** False leaves the stream open and paused on unsubscribing, with its unread bytes. Default true. */
  destroy?: boolean;
}

export interface Reading {
  readonly held: boolean;
  /** How many bytes have been emitted. */
  readonly offset: number;
  readonly adapter: Adapter;
  /** Stops the flow, and emits what the stream has buffered, room or not. */
  drain(): void;
}

function claimStream(operator: string, stream: Readable, adapter: Adapter): void {
  const isFirst = claim(stream);
  if (isFirst && stream.errored) {
    ignoreErrors(stream);
    throw stream.errored;
  }
  // A destroyed stream that does not keep its error may be about to emit it, so we wait for that.
  if (!isFirst || adapter.isUsedUp() || (adapter.isDestroyed() && adapter.keepsItsError))
    throw usedUpError(operator, stream.errored ?? undefined);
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
  if (!isReadable(stream)) throw new TypeError(`${operator}: the function must return a Readable`);
  const adapter = adapterFor(stream);
  claimStream(operator, stream, adapter);
  const destroyedBefore = adapter.isDestroyed();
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
    if (chunk.length > 0) outlet.next(chunk);
    if (outlet.held) stream.pause();
  };
  // A stream emits in the context of whoever wrote to it.
  const emitInContext = (data: unknown): void => context.run(emit, data);
  const flow = new Flow(stream, outlet, emitInContext);

  // A failed stream stops flowing, but may still have good bytes. It may also go on making more, for ever.
  const drain = (): void => {
    flow.stop();
    for (let left = adapter.buffered(); left > 0 && !outlet.closed;) {
      const data: unknown = stream.read();
      if (data === null) return;
      const before = offset;
      emitInContext(data);
      left -= adapter.objectMode ? 1 : offset - before;
    }
  };
  const cutOff = (cause: unknown): Error =>
    destroyedBefore ? usedUpError(operator) : truncatedError(operator, { offset, cause });

  const stopWatching = watchReadable(stream, adapter, (error) => {
    drain();
    if (error) return outlet.error(isPrematureClose(error) ? cutOff(error) : error);
    ended = true;
    onEnd();
  });

  outlet.onTeardown(() => {
    flow.stop();
    stopWatching();
    if (!destroy && !adapter.isDestroyed()) {
      stream.pause();
      unclaim(stream);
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
    adapter,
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
  return createSource(operator, (outlet) => {
    const stream = typeof input === 'function' ? input() : input;
    readInto(stream as Readable, outlet, destroy);
  });
}
