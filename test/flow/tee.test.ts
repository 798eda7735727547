import { concat, NEVER, of, retry, Subject, take, throwError } from 'rxjs';
import { fromBytes, fromIterable, tee, toWritableStream, unpaced } from 'rxjs-bytes';
import { byteMarbles } from 'rxjs-bytes/testing';
import { expect, it } from 'vitest';
import { join, letters, noise, record, recordHolding, same, sleep, slowFor, spy } from '../support/streams.js';

// prettier-ignore
it('starts when every branch has a subscriber, and goes on until the last has left', () => {
  byteMarbles(({ cold, expectObservable, expectSubscriptions }) => {
    const source$ = cold(          '-a-b-c-d-|');
    const [first$, second$] = tee(source$);
    expectObservable(first$,    '^------!').toBe(    '----a-b');
    expectObservable(second$,   '---^-----!').toBe(  '----a-b-c');
    expectSubscriptions(source$.subscriptions).toBe( '---^-----!');
  });
});

it('goes at the pace of the slowest branch, until that one leaves', () => {
  byteMarbles(({ expectObservable }) => {
    const [fast$, slow$] = tee(fromIterable('abcde'));
    expectObservable(fast$).toBe('a--b--c-(de|)');
    expectObservable(slow$.pipe(slowFor(3)), '^-------!').toBe('a--b--c');
  });
});

it('gives every byte to slow sinks of different speeds', async () => {
  const data = noise(1 << 20);
  const outputs = [[], [], []];
  const sinkOf = (index) =>
    new WritableStream({ write: (chunk) => sleep(index).then(() => outputs[index].push(chunk)) });
  await Promise.all(tee(fromBytes(data), 3).map((branch$, index) => toWritableStream(branch$, sinkOf(index))));
  expect(outputs.map((chunks) => same(join(chunks), data))).toEqual([true, true, true]);
});

it('does not wait for an unpaced branch', () => {
  const [first$, second$] = tee(letters('abc'));
  recordHolding(first$.pipe(unpaced()));
  expect(record(second$)).toMatchObject({ text: 'abc', ending: 'complete' });
});

it('gives the error to every branch, after its values', async () => {
  const failure = new Error('source');
  const logs = tee(
    concat(
      of(1, 2, 3),
      throwError(() => failure),
    ),
  ).map(recordHolding);
  await Promise.all(logs.map((log) => log.releaseToEnd()));
  for (const log of logs) expect([log.values, log.error]).toEqual([[1, 2, 3], failure]);
});

it('starts for the rest when a branch has left before they came', () => {
  const [first$, second$] = tee(letters('abc'));
  record(first$).subscription.unsubscribe();
  expect(record(second$)).toMatchObject({ text: 'abc', ending: 'complete' });
});

it('stops a synchronous source when the last branch leaves', () => {
  const source = spy(concat(letters('abcdef'), NEVER));
  const logs = tee(source).map((branch$, index) => record(branch$.pipe(take(index + 2))));
  expect([logs.map(({ text }) => text), source.count, source.closed]).toEqual([['ab', 'abc'], 3, 1]);
});

it('reads no further when its held branches all leave', () => {
  const source = spy(letters('abcdef'));
  for (const log of tee(source).map(recordHolding)) log.subscription.unsubscribe();
  expect([source.count, source.closed]).toEqual([1, 1]);
});

it('keeps one order for all when a branch feeds the source', () => {
  const source = new Subject();
  const [first$, second$] = tee(source);
  const logs = [record(first$, (value) => value < 3 && source.next(value + 1)), record(second$)];
  source.next(1);
  expect(logs.map(({ values }) => values.join())).toEqual(['1,2,3', '1,2,3']);
});

it('refuses a second subscriber to a branch, so that retry cannot skip bytes', () => {
  const [only$] = tee(
    concat(
      letters('a'),
      throwError(() => new Error('cut')),
    ),
    1,
  );
  expect(record(only$.pipe(retry(1)))).toMatchObject({ text: 'a', ending: 'CLOSED' });
});

it('checks its arguments', () => {
  expect(() => tee([1])).toThrow(TypeError);
  for (const count of [0, 1.5, Infinity]) expect(() => tee(NEVER, count)).toThrow(RangeError);
});
