import { defer, Observable, tap } from 'rxjs';
import { isBytes, kindOf, plain } from '../bytes/bytes.js';
import { ByteStreamError } from '../bytes/error.js';
import { Outlet } from '../pacing/outlet.js';
import { type Label, labelOf } from '../pacing/producer.js';
import { ignore, pullInto } from '../pacing/pull.js';

/** Any `Uint8Array`, such as a `Buffer`, comes out as a plain one. */
export type Emitted<T> = T extends Uint8Array ? Uint8Array : T;

/** Feeds an outlet from an iterator, and closes it on unsubscribing unless it ended by itself. */
export function iterateInto<T>(outlet: Outlet<T>, iterator: AsyncIterator<T>): void {
  let ended = false;
  pullInto(outlet, async () => {
    const step = await iterator.next();
    ended = step.done === true;
    return step;
  });
  outlet.onTeardown(() => {
    if (!ended) void (async () => iterator.return?.())().catch(ignore);
  });
}

async function nextChunk<T>(iterator: AsyncIterator<T>, signal: AbortSignal): Promise<IteratorResult<Emitted<T>>> {
  for (;;) {
    const step = await iterator.next();
    if (step.done || !isBytes(step.value)) return step as IteratorResult<Emitted<T>>;
    if (step.value.length > 0 || signal.aborted) return { value: plain(step.value) as Emitted<T> };
  }
}

/** Emits what `next` takes from an iterable, one value at a time, and closes the iterable on unsubscribing. */
export function pacedAsyncIterable<T, R>(
  label: Label,
  open: (signal: AbortSignal) => AsyncIterable<T>,
  next: (iterator: AsyncIterator<T>, signal: AbortSignal) => Promise<IteratorResult<R>>,
): Observable<R> {
  return new Observable<R>((subscriber) => {
    const controller = new AbortController();
    const iterable = open(controller.signal);
    const iterator = iterable[Symbol.asyncIterator]();
    iterateInto(new Outlet(subscriber, label), {
      next: () => next(iterator, controller.signal),
      async return() {
        controller.abort();
        // A Node stream's iterator would wait for its pending read before it let go.
        (iterable as { destroy?: () => void }).destroy?.();
        await iterator.return?.();
        return { done: true, value: undefined };
      },
    });
  });
}

/** A generator that has run gives nothing more, which behind `retry` would look like an empty success. */
function onlyOnce<T>(values$: Observable<T>): Observable<T> {
  let usedUp = false;
  const end = (): void => void (usedUp = true);
  return defer(() => {
    if (!usedUp) return values$.pipe(tap({ complete: end, error: end, unsubscribe: end }));
    const message = 'the generator is used up. To subscribe again, pass the function that makes it';
    throw new ByteStreamError('CLOSED', 'fromAsyncIterable', message);
  });
}

/**
 * Emits the values of an async iterable, and asks for the next only when the consumer has room.
 *
 * A generator cannot be stopped in the middle of an `await`, so the function form gets a signal that aborts on
 * unsubscribing. Empty chunks are left out.
 *
 * @example
 * fromAsyncIterable(async function* (signal) {
 *   for (const id of ids) yield await loadPart(id, { signal });
 * });
 */
export function fromAsyncIterable<T>(
  input: AsyncIterable<T> | ((signal: AbortSignal) => AsyncIterable<T>),
): Observable<Emitted<T>> {
  if (typeof input !== 'function' && typeof input?.[Symbol.asyncIterator] !== 'function') {
    throw new TypeError('fromAsyncIterable: expected an async iterable, or a function that returns one');
  }
  const open = typeof input === 'function' ? input : () => input;
  const values$ = pacedAsyncIterable(labelOf('fromAsyncIterable'), open, nextChunk);
  return kindOf(input) === 'AsyncGenerator' ? onlyOnce(values$) : values$;
}
