import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { asyncScheduler, defer, map, NEVER, range, timer } from 'rxjs';
import { concatMapPaced } from 'rxjs-bytes';
import { TestScheduler } from 'rxjs/testing';

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');

const COUNT = 100;
const FOR_EVER = 10_000;
const FAST = () => [];
const SLOW = () => timer(20);
const STALLED = () => NEVER;

/**
 * Runs a program in virtual time, into a sink whose wait for each value is `write`. Its sources are paced, and their
 * values come in bursts, as from a disk. The sink keeps none of them alive, and counts each as 10 kB.
 */
function run(program, write, { until = FOR_EVER, maxBufferBytes = Infinity } = {}) {
  const result = { output: [], made: [], nearEndAt: undefined };
  const make = (n) => {
    const value = { n };
    result.made.push(new WeakRef(value));
    if (n === COUNT - 5) result.nearEndAt ??= asyncScheduler.now();
    return value;
  };
  const source = () => range(COUNT).pipe(concatMapPaced((n) => timer(n % 4 === 3 ? 5 : 1).pipe(map(() => make(n)))));
  const scheduler = new TestScheduler(() => {});
  scheduler.run(() => {
    scheduler.maxFrames = until;
    result.subscription = defer(() => program(source))
      .pipe(
        map((value) => String(JSON.stringify(value)).padEnd(10_000)),
        concatMapPaced((text) => (result.output.push(text.trimEnd()), write()), { maxBufferBytes }),
      )
      .subscribe({ error: (error) => result.output.push(error.code ?? error.name) });
  });
  return result;
}

function classOf(program, kept) {
  if (kept > COUNT / 2) return 'unbounded';
  if (run(program, STALLED, { maxBufferBytes: 55_000 }).output.includes('OVERFLOW')) return 'capped';
  // Merged sources may take turns in another order.
  const [fast, slow] = [FAST, SLOW].map((write) => run(program, write).output.sort().join());
  return fast === slow ? 'paced' : 'changed by a hold';
}

/** The class of each program, by what is seen: values that stay in memory, an overflow, or another output. */
export async function classify(programs) {
  const nearEnd = (program, write) => run(program, write, { until: run(program, write).nearEndAt });
  const stopped = Object.values(programs).map((program) => [SLOW, STALLED].map((write) => nearEnd(program, write)));
  await new Promise(setImmediate);
  collectGarbage();
  const kept = stopped.map((runs) => Math.max(...runs.map(({ made }) => made.filter((value) => value.deref()).length)));
  return new Map(Object.entries(programs).map(([name, program], i) => [name, classOf(program, kept[i])]));
}
