import assert from 'node:assert/strict';
import fc from 'fast-check';
import * as rx from 'rxjs';
import * as lib from 'rxjs-bytes';
import { record, spy } from '../support/streams.js';
import { property } from './property.js';

const SIZE = 24;
const MANY = 2000;
const turn = () => new Promise(setImmediate);
const counting = (length) => Uint8Array.from({ length }, (_, i) => i);
const singles = (chunk) => lib.fromBytes(chunk, { chunkSize: 1 });

/** Each gives out the bytes that it takes in, in order. */
const ordered = {
  skip: () => lib.skipBytes(0),
  rechunk: () => lib.rechunk(5),
  hex: () => rx.pipe(lib.encodeHex(), lib.decodeHex()),
  unpaced: () => lib.unpaced(),
  share: () => rx.share(),
  mapPaced: () => lib.mapPaced(async (chunk) => chunk, { concurrency: 2 }),
  timeSliced: () => lib.timeSliced({ ms: 0 }),
  batches: () => rx.pipe(lib.bufferPaced(3), lib.concatMapPaced(rx.identity)),
  promises: () => lib.concatMapPaced(async (chunk) => chunk),
  own: () => lib.createByteOperator('own', () => ({ push: (chunk) => [...chunk].map((byte) => Uint8Array.of(byte)) })),
  iterable: () => (source$) => lib.fromAsyncIterable((signal) => lib.toAsyncIterable(source$, { signal })),
  // The first inner waits, so that the rest queue behind it.
  many: () => (source$) =>
    rx.merge(
      source$,
      rx.concat(rx.from(Promise.resolve()).pipe(rx.ignoreElements()), ...Array(MANY).fill(lib.fromBytes(''))),
    ),
};
const inOrder = { concatMap: rx.concatMap, concatMapPaced: lib.concatMapPaced };
const inAnyOrder = { mergeMap: rx.mergeMap, mergeMapPaced: (project) => lib.mergeMapPaced(project, 3) };

const plainSteps = Object.keys(ordered).filter((name) => name !== 'many');
const { steps } = fc.letrec((tie) => ({
  steps: fc.array(tie('step'), { maxLength: 3 }),
  step: fc.oneof(
    { maxDepth: 2 },
    { weight: 4, arbitrary: fc.constantFrom(...plainSteps) },
    fc.record({ flatten: fc.constantFrom(...Object.keys({ ...inOrder, ...inAnyOrder })), inner: tie('steps') }),
    fc.record({ diamond: fc.tuple(tie('steps'), tie('steps')) }),
    fc.record({ windows: tie('steps') }),
  ),
}));

function build(list) {
  const operators = list.map((step) => {
    if (typeof step === 'string') return ordered[step]();
    if (step.windows) return rx.pipe(rx.windowCount(3), rx.mergeMap(build(step.windows)));
    if (step.flatten)
      return { ...inOrder, ...inAnyOrder }[step.flatten]((chunk) => singles(chunk).pipe(build(step.inner)));
    const half = (shared$, side) =>
      shared$.pipe(
        rx.map((chunk) => chunk.filter((byte) => byte % 2 === side)),
        rx.filter((chunk) => chunk.length > 0),
      );
    return rx.connect((shared$) =>
      rx.merge(...step.diamond.map((branch, side) => half(shared$, side).pipe(build(branch)))),
    );
  });
  return rx.pipe(...operators);
}

const keepsOrder = (list) =>
  list.every((step) => typeof step === 'string' || (step.flatten in inOrder && keepsOrder(step.inner)));

const branch = fc.record({
  steps,
  leaves: fc.constantFrom('never', 'never', 'by notifier', 'by unsubscribing', 'by take'),
  holdsEvery: fc.integer({ min: 1, max: 4 }),
  many: fc.nat(40).map((n) => n === 40),
});

const scenario = fc.record({
  trunk: steps,
  chunkSize: fc.integer({ min: 1, max: 7 }),
  branches: fc.array(branch, { minLength: 1, maxLength: 3 }),
  script: fc.array(fc.tuple(fc.constantFrom('release', 'release', 'wait', 'leave'), fc.nat(2)), { maxLength: 20 }),
});

/** A sink that holds at every few values, on a branch that may leave. The notifier is itself a source that can be held. */
function attach(shared$, { steps, leaves, holdsEvery, many }) {
  const notifier$ = rx.connectable(singles(counting(3)));
  const releases = [];
  const input = spy(shared$.pipe(leaves === 'by take' ? rx.take(2) : rx.takeUntil(notifier$)));
  const log = record(input.pipe(build(many ? [...steps, 'many'] : steps), lib.skipBytes(0)), (_, { values }) => {
    if (values.length % holdsEvery === 0) releases.push(lib.holdSource());
  });
  // A stock operator that flattens hides the end from what follows it, and awaits the end of what is before it.
  const seesItsEnd = !many && steps.every((step) => typeof step === 'string' || step.flatten?.endsWith('Paced'));
  const sink = { log, input, releases, notified: undefined, gone: false, seesItsEnd };
  sink.leave = () => {
    if (leaves === 'by notifier' && !sink.notified) {
      sink.notified = record(notifier$);
      notifier$.connect();
    } else if (leaves === 'by unsubscribing') {
      sink.gone = true;
      log.subscription.unsubscribe();
      for (const release of releases.splice(0)) release();
    }
  };
  return sink;
}

async function until(done, sinks, what) {
  for (let turns = 0; !done(); turns++) {
    assert.ok(turns < 5000, `stalled: ${what}`);
    for (const { releases } of sinks) while (releases.length > 0) releases.shift()();
    await turn();
  }
}

property(
  'any schedule over any graph: nothing lost, no stall once the sinks drain, one ending each',
  [scenario],
  async ({ trunk, chunkSize, branches, script }) => {
    const source = spy(lib.fromBytes(counting(SIZE), { chunkSize }));
    const shared$ = rx.connectable(source.pipe(build(trunk)));
    const whole = record(shared$);
    const sinks = branches.map((options) => attach(shared$, options));
    shared$.connect();

    for (const [action, index] of script) {
      const sink = sinks[index % sinks.length];
      if (action === 'wait') await turn();
      else if (action === 'leave') sink.leave();
      else sink.releases.shift()?.();
    }
    // A branch that its notifier has ended stays stalled for now, and must hold nobody up.
    const listening = sinks.filter(({ notified, seesItsEnd }) => !(notified && seesItsEnd));
    await until(
      () => whole.ending !== 'open' && sinks.every(({ notified }) => notified?.ending !== 'open'),
      listening,
      'a bystander',
    );
    await until(() => sinks.every(({ log, gone }) => gone || log.ending !== 'open'), sinks, 'a sink');

    const shape = (bytes, list) => (keepsOrder(list) ? bytes : bytes.toSorted());
    assert.deepEqual([shape(whole.bytes, trunk), whole.ending, source.closed], [counting(SIZE), 'complete', 1]);
    sinks.forEach(({ log, input, gone }, i) => {
      assert.ok(gone ? log.endings.length <= 1 : log.ending === 'complete', log.ending);
      if (!gone)
        assert.deepEqual(
          shape(log.bytes, branches[i].steps),
          shape(whole.bytes.slice(0, input.bytes), branches[i].steps),
        );
    });
  },
);
