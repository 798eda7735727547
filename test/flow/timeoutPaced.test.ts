import { concatWith, map, NEVER, timeout, timer } from 'rxjs';
import { concatMapPaced, fromIterable, timeoutPaced } from 'rxjs-bytes';
import { byteMarbles } from 'rxjs-bytes/testing';
import { expect, it } from 'vitest';
import { record, slowFor } from '../support/streams.js';

const after = (ms) => concatMapPaced((value) => timer(ms).pipe(map(() => value)));

it('does not count the time that a slow step holds the source, as timeout does', () => {
  byteMarbles(({ expectObservable }) => {
    const events$ = fromIterable('abc').pipe(after(20));
    expectObservable(events$.pipe(timeoutPaced({ each: 150 }), slowFor(300))).toBe('20ms a 319ms b 319ms c 299ms |');
    expectObservable(events$.pipe(timeout({ each: 150, with: () => 'T' }), slowFor(300))).toBe('20ms a 149ms (T|)');
  });
});

it('counts from the moment that there is room again', () => {
  byteMarbles(({ expectObservable }) => {
    const source$ = fromIterable('a').pipe(concatWith(NEVER));
    expectObservable(source$.pipe(timeoutPaced({ each: 3 }), slowFor(5))).toBe('a-------#', undefined, 'TIMEOUT');
  });
});

it('does not time out on values that queued while it was held', () => {
  byteMarbles(({ cold, expectObservable }) => {
    expectObservable(cold('abc|').pipe(timeoutPaced({ each: 2 }), slowFor(5))).toBe('a----b----c----|');
  });
});

it.each([
  [{ first: 3 }, '--a--------b|', '--a--------b|'],
  [{ first: 3 }, '----a|', '---#'],
  [{ first: new Date(3) }, '----a|', '---#'],
  [{ first: 5, each: 2 }, '----ab---c|', '----ab-#'],
  [{ each: 2 }, '---a|', '--#'],
  [{ each: 2 }, '-a---|', '-a-#'],
])('with %j on %s, is like timeout when nothing holds it', (options, source, expected) => {
  byteMarbles(({ cold, expectObservable }) => {
    expectObservable(cold(source).pipe(timeoutPaced(options))).toBe(expected, undefined, 'TIMEOUT');
  });
});

it('says which wait ran out', async () => {
  const messageOf = async (source$) => (await record(source$.pipe(timeoutPaced({ each: 1 }))).done).error.message;
  expect(await messageOf(NEVER)).toMatch(/^timeoutPaced: no value came within 1 ms/);
  expect(await messageOf(fromIterable([1]).pipe(concatWith(NEVER)))).toMatch(/no further value came within 1 ms/);
});

it('checks its options', () => {
  for (const options of [undefined, {}, 100]) expect(() => timeoutPaced(options)).toThrow(TypeError);
  for (const options of [{ each: 0 }, { first: -1 }, { each: NaN }, { first: new Date(NaN) }])
    expect(() => timeoutPaced(options)).toThrow(RangeError);
});
