import { Observable } from 'rxjs';
import { ByteStreamError } from '../bytes/error.js';
import { Outlet } from '../pacing/outlet.js';
import { type Label, labelOf } from '../pacing/producer.js';
import { claim } from './claim.js';

const OPERATOR = 'fromIterable';

const isIterable = (value: unknown): value is Iterable<unknown> =>
  typeof (value as Partial<Iterable<unknown>> | undefined)?.[Symbol.iterator] === 'function';

/** Emits the values of an iterable for as long as there is room, and closes its iterator on unsubscribing. */
export function pacedIterable<T>(label: Label, open: () => Iterable<T>): Observable<T> {
  return new Observable<T>((subscriber) => {
    const outlet = new Outlet(subscriber, label);
    const iterator = open()[Symbol.iterator]();
    let running = false;
    let ended = false;
    // A generator cannot be closed while it runs, and it may be the very one that unsubscribes.
    const closeIterator = (): void => {
      if (subscriber.closed && !running && !ended) iterator.return?.();
    };
    const flow = (): void => {
      if (running) return;
      running = true;
      try {
        while (!outlet.held && !outlet.closed) {
          const step = iterator.next();
          ended = step.done === true;
          if (step.done) outlet.complete();
          else outlet.next(step.value);
        }
      } catch (error) {
        outlet.error(error);
      }
      running = false;
      closeIterator();
    };
    outlet.onTeardown(closeIterator);
    outlet.onResume = flow;
    outlet.start(() => {
      flow();
      // As an inner of `concatMap`, it has no input that would hold the outer source for it.
      if (outlet.held) outlet.outerHold?.take();
    });
  });
}

function claimIterable<T>(iterable: Iterable<T>): Iterable<T> {
  if (!isIterable(iterable)) throw new TypeError(`${OPERATOR}: the function must return an iterable`);
  const iterator = iterable[Symbol.iterator]();
  // An array makes a new iterator each time. A generator is its own.
  if ((iterator as object) === iterable && !claim(iterator)) {
    const message = 'the generator is used up. To subscribe again, pass a function that makes a new one';
    throw new ByteStreamError('CLOSED', OPERATOR, message);
  }
  return { [Symbol.iterator]: () => iterator };
}

/**
 * RxJS's `from(array)` with backpressure: it takes the next value only when the consumer has room.
 *
 * Values of any kind pass unchanged, and synchronously unless a slow consumer holds the source. Unsubscribing closes
 * the iterator. A generator object, or any other iterator, can be subscribed to once, and then fails with `CLOSED`. For
 * `retry` or `repeat`, pass a function that makes a new one.
 *
 * ```text
 * fromIterable([a, b, c])     (abc|)
 * into a slow sink            a--b--c--|
 * ```
 *
 * @example
 * await toFile(fromIterable(rows).pipe(map((row) => `${row.id}\n`), encodeText()), 'ids.txt');
 */
export function fromIterable<T>(input: Iterable<T> | (() => Iterable<T>)): Observable<T> {
  if (typeof input !== 'function' && !isIterable(input)) {
    throw new TypeError(
      `${OPERATOR}: expected an iterable, or a function that returns one. For an async one, use fromAsyncIterable`,
    );
  }
  return pacedIterable(labelOf(OPERATOR), () => claimIterable(typeof input === 'function' ? input() : input));
}
