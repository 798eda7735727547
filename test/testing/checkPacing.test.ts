import * as rx from 'rxjs';
import { concatMapPaced, decodeText, encodeText, fromBytes, fromIterable, limitBytes, mapPaced, tee } from 'rxjs-bytes';
import { checkPacing } from 'rxjs-bytes/testing';
import { expect, it } from 'vitest';
import { join, letters, noise, same, sleep, spy, text } from '../support/streams.js';

const windows$ = letters('abcdefghi').pipe(rx.windowCount(3));
const QUICK = { stallMs: 50 };

it('resolves with what a fast sink gets', async () => {
  expect(await checkPacing(() => letters('ab').pipe(decodeText()))).toEqual({ values: ['a', 'b'] });
  expect(await checkPacing(() => rx.EMPTY)).toEqual({ values: [] });
});

it('resolves with an error that every sink gets', async () => {
  const { values, error } = await checkPacing(() => letters('abc').pipe(limitBytes(2)));
  expect([text(join(values)), error.code]).toEqual(['ab', 'LIMIT']);
});

it('catches inners that mergeMap interleaves', async () => {
  const encode = rx.mergeMap((window$) => window$.pipe(encodeText()));
  await expect(checkPacing(() => rx.from('abcdefghi').pipe(rx.windowCount(3), encode))).rejects.toThrow(
    /changes into a sink that waits.*first difference at byte 1.*abcdefghi.*adgbehcfi/s,
  );
});

it('catches a window that is missed', async () => {
  const wrapped$ = windows$.pipe(rx.concatMap((window$) => rx.concat(letters('<>'), window$)));
  await expect(checkPacing(() => wrapped$)).rejects.toThrow(/<>abc<>def.*<><><><>/s);
});

it('catches a stall, and says who holds whom', async () => {
  await expect(checkPacing(() => windows$.pipe(concatMapPaced((window$) => window$)), QUICK)).rejects.toThrow(
    /stalls into a fast sink: after 3 values.*\nconcatMapPaced is busy and holds fromBytes/,
  );
});

it('catches a late subscriber to share, and passes tee', async () => {
  const data = noise(1 << 20);
  const digest = (first$, second$) => rx.merge(first$.pipe(rx.map(() => new Uint8Array())), second$);
  const shared = () => {
    const shared$ = fromBytes(data).pipe(rx.share());
    return digest(shared$, shared$);
  };
  await expect(checkPacing(shared)).rejects.toThrow(/expected 1048576 bytes, got 983040/);
  const { values } = await checkPacing(() => digest(...tee(fromBytes(data))));
  expect(same(join(values), data)).toBe(true);
});

it('compares cycles, URLs and Maps, and shows where long strings differ', async () => {
  const cycle = (node = { children: [] }) => (node.children.push({ parent: node }), node);
  expect((await checkPacing(() => rx.of(cycle()))).values).toHaveLength(1);

  const mixed$ = rx.of('ab', 'cd').pipe(rx.mergeMap((word) => fromIterable(word)));
  const check = (operator) => checkPacing(() => mixed$.pipe(operator));
  await expect(check(rx.map((path) => new URL(`file:///${path}`)))).rejects.toThrow('actual   "file:///c"');
  await expect(check(rx.map((key) => new Map([[key, 1]])))).rejects.toThrow('actual   [["c",1]]');
  await expect(check(rx.startWith('x'.repeat(5000)))).rejects.toThrow(/character 5001.*\n {2}expected "x{15}abcd"/);
});

it('catches an ending that changes', async () => {
  let runs = 0;
  await expect(checkPacing(() => (runs++ ? rx.throwError(() => new RangeError()) : rx.EMPTY))).rejects.toThrow(
    'it ended in error RangeError, not in completion',
  );
});

it('takes a slow step for no stall, though nothing comes out', async () => {
  const slow$ = letters('a'.repeat(30)).pipe(
    mapPaced(() => sleep(5)),
    rx.count(),
  );
  expect(await checkPacing(() => slow$, { stallMs: 100 })).toEqual({ values: [30] });
});

it('unsubscribes from a pipeline that stalls', async () => {
  const source = spy(rx.NEVER);
  await expect(checkPacing(() => source, QUICK)).rejects.toThrow(/stalls/);
  expect([source.opened, source.closed]).toEqual([1, 1]);
});

it('checks its arguments', async () => {
  await expect(checkPacing(rx.EMPTY)).rejects.toThrow(TypeError);
  await expect(checkPacing(() => [1])).rejects.toThrow(TypeError);
  await expect(checkPacing(() => rx.EMPTY, { stallMs: 0 })).rejects.toThrow(RangeError);
});
