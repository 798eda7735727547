import { groupBy, lastValueFrom, map, merge } from 'rxjs';
import { fromBytes, mapPaced, skipBytes, splitLines, tee, toWritableStream, traceHolds } from 'rxjs-bytes';
import { expect, it, onTestFinished } from 'vitest';
import { letters, record, recordHolding, sleep } from '../support/streams.js';

function startTrace() {
  const trace = traceHolds();
  onTestFinished(trace.stop);
  return trace;
}
const treeOf = (trace) => trace.report().split('\n\n')[0].split('\n');
const NOTHING = [expect.stringMatching(/^Nothing is held/)];

it('says who waits for whom in a deadlock, and where each was created', async () => {
  const trace = startTrace();
  function buildTheJob() {
    return fromBytes('a\nb\na\n').pipe(
      splitLines(),
      groupBy((line) => line),
      mapPaced((group) => lastValueFrom(group)),
    );
  }
  const log = record(buildTheJob());
  await sleep();
  expect(treeOf(trace)).toEqual(['mapPaced is busy and holds splitLines', '  splitLines holds fromBytes']);
  for (const name of ['mapPaced', 'splitLines', 'fromBytes'])
    expect(trace.report()).toMatch(new RegExp(`\n\n${name} was created:(\n.+)*\n.*buildTheJob`));
  log.subscription.unsubscribe();
  expect(treeOf(trace)).toEqual(NOTHING);
});

it('names a sink, and tells two operators of one name apart', async () => {
  const trace = startTrace();
  const first$ = letters('abc').pipe(skipBytes(0));
  const stalled = new WritableStream({ write: () => new Promise(() => {}) });
  void toWritableStream(
    first$.pipe(
      map((chunk) => chunk),
      skipBytes(0),
    ),
    stalled,
  );
  await sleep();
  expect(treeOf(trace)).toEqual([
    'toWritableStream is busy and holds skipBytes',
    '  skipBytes holds skipBytes #2',
    '    skipBytes #2 holds fromBytes',
  ]);
});

it('counts subscriptions that are held alike, and forgets released holds', async () => {
  const trace = startTrace();
  const source$ = letters('ab');
  const log = recordHolding(merge(source$, source$, source$));
  expect(treeOf(trace)).toEqual(['holdSource is busy and holds fromBytes (3 times)']);
  await log.releaseToEnd();
  expect(treeOf(trace)).toEqual(NOTHING);
});

it('shows a tee that waits for a subscriber', () => {
  const trace = startTrace();
  record(tee(letters('a'))[0]);
  expect(treeOf(trace)).toEqual(['tee waits for every branch to have a subscriber, and holds branch 1 of tee']);
});

it('names operators that were created before it started', () => {
  const source$ = letters('ab');
  const trace = startTrace();
  recordHolding(source$);
  expect(trace.report()).toContain('fromBytes was created before tracing started.');
});

it('keeps its last report when stopped, and leaves another trace running', () => {
  const [stopped, running] = [startTrace(), startTrace()];
  stopped.stop();
  recordHolding(letters('ab'));
  expect([treeOf(stopped), treeOf(running)]).toEqual([NOTHING, ['holdSource is busy and holds fromBytes']]);
});
