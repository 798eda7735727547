import { concatMap, from, repeat, retry, take } from 'rxjs';
import { fromIterable, toAsyncIterable } from 'rxjs-bytes';
import { byteMarbles } from 'rxjs-bytes/testing';
import { expect, it } from 'vitest';
import { record, recordHolding, slowFor } from '../support/streams.js';

function counter(limit = Infinity) {
  const state = { taken: 0, closed: 0 };
  state.generate = function* () {
    try {
      while (state.taken < limit) yield state.taken++;
    } finally {
      state.closed++;
    }
  };
  return state;
}

it('emits at once into a fast sink, and waits for a slow one', () => {
  byteMarbles(({ expectObservable }) => {
    expectObservable(fromIterable('abc')).toBe('(abc|)');
    expectObservable(fromIterable('abc').pipe(slowFor(3))).toBe('a--b--c--|');
    expectObservable(fromIterable('abc').pipe(slowFor(3)), '----!').toBe('a--b');
  });
});

it('passes values of any kind unchanged', () => {
  const values = [undefined, null, '', new Uint8Array(), [1], { a: 1 }, Promise.resolve()];
  const log = record(fromIterable(new Set(values)));
  expect(log.ending).toBe('complete');
  expect(log.values.map((value) => values.indexOf(value))).toEqual([0, 1, 2, 3, 4, 5, 6]);
});

it('takes no value before there is room, and closes the iterator on unsubscribing', () => {
  const numbers = counter();
  const log = recordHolding(fromIterable(numbers.generate));
  log.release();
  expect([log.values, numbers.taken, numbers.closed]).toEqual([[0, 1], 2, 0]);
  log.subscription.unsubscribe();
  log.release();
  expect([numbers.taken, numbers.closed]).toEqual([2, 1]);
});

it('stops an endless generator at take', () => {
  const numbers = counter();
  expect(record(fromIterable(numbers.generate).pipe(take(3))).values).toEqual([0, 1, 2]);
  expect([numbers.taken, numbers.closed]).toEqual([3, 1]);
});

it('passes on what a generator throws, after its values', async () => {
  const failure = new Error('rows');
  const log = recordHolding(
    fromIterable(function* () {
      yield* 'ab';
      throw failure;
    }),
  );
  await log.releaseToEnd();
  expect([log.values, log.error]).toEqual([['a', 'b'], failure]);
});

it('starts an array or a function again, but not a generator that has been read', () => {
  const twice = (input) => record(fromIterable(input).pipe(take(1), repeat(2)));
  expect(twice([1, 2]).values).toEqual([1, 1]);
  expect(twice(() => [1, 2].values()).values).toEqual([1, 1]);
  expect(twice([1, 2].values())).toMatchObject({ values: [1], ending: 'CLOSED' });
  const failing = (function* () {
    yield 1;
    throw new Error('once');
  })();
  expect(record(fromIterable(failing).pipe(retry(1)))).toMatchObject({ values: [1], ending: 'CLOSED' });
});

it('paces the outer source as an inner of concatMap', async () => {
  const outer = counter(100);
  const log = recordHolding(fromIterable(outer.generate).pipe(concatMap((n) => fromIterable([n, n]))));
  for (let i = 0; i < 5; i++) log.release();
  expect([log.values, outer.taken]).toEqual([[0, 0, 1, 1, 2, 2], 3]);
  await log.releaseToEnd();
  expect(log.values).toEqual([...Array(200).keys()].map((n) => n >> 1));
});

it('refuses what is not iterable', () => {
  expect(() => fromIterable((async function* () {})())).toThrow(/use fromAsyncIterable/);
  expect(() => fromIterable(null)).toThrow(TypeError);
  expect(record(fromIterable(() => 5)).ending).toBe('TypeError');
});

it('is what OVERFLOW advises when from(array) passes the cap on values', async () => {
  const rows = Array(70_000).fill('row');
  const count = async (rows$) => {
    let total = 0;
    for await (const row of toAsyncIterable(rows$, { maxBufferBytes: 1 << 20 })) total += row === 'row';
    return total;
  };
  await expect(count(from(rows))).rejects.toThrow(/passed 65536 values.*fromIterable/);
  expect(await count(fromIterable(rows))).toBe(70_000);
});
