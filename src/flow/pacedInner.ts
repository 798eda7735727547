import { from, isObservable, Observable, type ObservableInput, type ObservedValueOf, of } from 'rxjs';
import { asBytes, type ByteChunk } from '../bytes/bytes.js';
import { Outlet } from '../pacing/outlet.js';
import { pacedAsyncIterable } from './fromAsyncIterable.js';

/** What the function of `concatMapPaced` or `mergeMapPaced` may return. */
export type InnerInput = ObservableInput<unknown> | ByteChunk;
export type InnerValue<O> = unknown extends O ? O : O extends ByteChunk ? O : ObservedValueOf<O>;

function pacedIterable<T>(iterable: Iterable<T>): Observable<T> {
  return new Observable<T>((subscriber) => {
    const outlet = new Outlet(subscriber);
    const iterator = iterable[Symbol.iterator]();
    let running = false;
    let ended = false;
    const closeIterator = (): void => {
      if (subscriber.closed && !running && !ended) iterator.return?.();
    };
    const flow = (): void => {
      if (running) return;
      running = true;
      while (!outlet.held && !outlet.closed) {
        const step = iterator.next();
        ended = step.done === true;
        if (step.done) outlet.complete();
        else outlet.next(step.value);
      }
      running = false;
      closeIterator();
    };
    subscriber.add(closeIterator);
    outlet.onResume = flow;
    flow();
  });
}

/** Safari's streams are not async iterables. */
function valuesOf<T>(stream: ReadableStream<T>): AsyncIterable<T> {
  const reader = stream.getReader();
  const iterator = {
    next: () => reader.read(),
    return: () => reader.cancel().then(() => ({ done: true })),
  } as AsyncIterator<T>;
  return { [Symbol.asyncIterator]: () => iterator };
}

const nextValue = <T>(iterator: AsyncIterator<T>): Promise<IteratorResult<T>> => iterator.next();

function isPushed(input: object): boolean {
  const interop = (Symbol as { observable?: symbol }).observable ?? '@@observable';
  return isObservable(input) || interop in input || 'then' in input;
}

/** As RxJS's `from`, but what can be pulled is pulled only when there is room, and bytes are one value. */
export function pacedInner<O extends InnerInput>(input: O): Observable<InnerValue<O>> {
  type Value = InnerValue<O>;
  if (asBytes(input)) return of(input as Value);
  if (typeof input === 'object' && input !== null && !isPushed(input)) {
    if ('getReader' in input) return pacedAsyncIterable(() => valuesOf(input as ReadableStream<Value>), nextValue);
    if (Symbol.asyncIterator in input) return pacedAsyncIterable(() => input as AsyncIterable<Value>, nextValue);
    if (Symbol.iterator in input) return pacedIterable(input as Iterable<Value>);
  }
  return from(input as ObservableInput<Value>);
}
