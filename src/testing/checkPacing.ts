import type { Observable } from 'rxjs';
import { checkFunction, checkTimeout } from '../bytes/options.js';
import { afterTurn } from '../flow/eventLoop.js';
import { reportHolds } from '../flow/holdReport.js';
import { anyValues } from '../pacing/anyValues.js';
import { Intake } from '../pacing/intake.js';
import { checkSource } from '../pacing/sinkOptions.js';
import { Trace } from '../pacing/trace.js';
import { difference } from './outcome.js';

export interface CheckPacingOptions {
  /** How long the pipeline may give no value and take no hold before it counts as stalled. Default 1000. */
  stallMs?: number;
}

export interface PacingResult<T> {
  /** What the pipeline emitted into the fast sink. */
  values: T[];
  /** What it failed with, if it did. */
  error?: unknown;
}

interface Sink {
  name: string;
  /** Whether it is full after its value of this index. */
  isFull: (index: number) => boolean;
  /** Calls `resume` when it has room again. */
  wait: (resume: () => void) => void;
}

const OPERATOR = 'checkPacing';

const FAST_SINK: Sink = { name: 'a fast sink', isFull: () => false, wait: afterTurn };
const SLOW_SINKS: Sink[] = [
  { name: 'a sink that waits a turn of the event loop after each value', isFull: () => true, wait: afterTurn },
  {
    name: 'a sink that waits a microtask after each value',
    isFull: () => true,
    wait: (resume) => void Promise.resolve().then(resume),
  },
  { name: 'a sink that waits after every third value', isFull: (index) => index % 3 === 2, wait: afterTurn },
  {
    name: 'a sink that waits 20 ms after the first value',
    isFull: (index) => index === 0,
    wait: (resume) => void setTimeout(resume, 20),
  },
];

async function runInto<T>(sink: Sink, create: () => Observable<T>, stallMs: number): Promise<PacingResult<T>> {
  const values: T[] = [];
  const trace = new Trace();
  let watchdog: ReturnType<typeof setInterval> | undefined;
  let intake: Intake<T> | undefined;
  try {
    const source = create();
    checkSource(OPERATOR, source);
    return await new Promise((resolve, reject) => {
      const progress = (): number => values.length + trace.count;
      let progressBefore = 0;
      const checkForStall = (): void => {
        if (progress() > progressBefore) return void (progressBefore = progress());
        const stall = `The pipeline stalls into ${sink.name}: after ${values.length} values, nothing moved for ${stallMs} ms.`;
        reject(new Error(`${stall}\n${reportHolds(trace.holds)}`));
      };
      intake = new Intake<T>({
        operator: OPERATOR,
        ...anyValues<T>(),
        next(value) {
          if (!sink.isFull(values.push(value) - 1)) return;
          intake?.pause();
          sink.wait(() => intake?.resume());
        },
        complete: () => resolve({ values }),
        error: (error) => resolve({ values, error }),
      });
      intake.connect(source);
      progressBefore = progress();
      if (stallMs !== Infinity) watchdog = setInterval(checkForStall, stallMs);
    });
  } finally {
    clearInterval(watchdog);
    trace.stop();
    intake?.close();
  }
}

/**
 * Runs a pipeline into a fast sink and several slow ones, and rejects if a slow one changes its output or its ending,
 * or if it stalls. The error has the first difference, or the report of `traceHolds`.
 *
 * `create` is called for each run, and must give the same output each time. Bytes are compared joined, and so are
 * strings. It resolves with the result for the fast sink: assert on that too, as a pipeline can be wrong, or fail, in
 * the same way for every sink.
 *
 * - Only the sink at the end is varied, so leave your own off. Its holds show nothing until there is output, so behind
 *   `deflate` or `rechunk` use an input that is large enough to give some before it ends.
 * - Other values are compared by their enumerable properties. Map a `Blob`, or an object with private fields or
 *   closures, to plain data first.
 * - Two branches that are merged count as different when they take turns in another order. To check one branch of a
 *   source, map the values of the other to empty chunks.
 * - It needs real timers. No sink waits longer than 20 ms, so it does not find a `timeout` that counts a hold. Nor does
 *   it check how much is queued.
 *
 * @example
 * const { values } = await checkPacing(() => fromIterable(rows).pipe(toCsv(), encodeText()));
 */
export async function checkPacing<T>(
  create: () => Observable<T>,
  options: CheckPacingOptions = {},
): Promise<PacingResult<T>> {
  checkFunction(OPERATOR, 'the first argument', create);
  const stallMs = checkTimeout(OPERATOR, options.stallMs ?? 1000, 'stallMs', 1);
  const fast = await runInto(FAST_SINK, create, stallMs);
  for (const sink of SLOW_SINKS) {
    const problem = difference(fast, await runInto(sink, create, stallMs));
    if (problem) throw new Error(`The result changes into ${sink.name}. Compared with a fast sink, ${problem}`);
  }
  return fast;
}
