import type { Observable, OperatorFunction } from 'rxjs';
import { checkCount, checkFunction } from '../bytes/options.js';
import { withoutProducer } from '../pacing/producer.js';
import { type BufferOptions, stageLimit } from '../pacing/sinkOptions.js';
import { createStage, deferringIntake } from '../pacing/stage.js';

export interface MapPacedOptions extends BufferOptions {
  /** How many calls may run, or wait to be emitted, at a time. Default 1. */
  concurrency?: number;
}

interface Job<R> {
  outcome?: { value: R } | { error: unknown };
}

/** @deprecated `mapPaced` emits an Observable as it is, and never subscribes to it. Use `concatMapPaced` or `mergeMapPaced`. */
export function mapPaced<T, R extends Observable<unknown>>(
  project: (value: T, index: number, signal: AbortSignal) => R | PromiseLike<R>,
  // A function that only throws, or whose result has no type, is not meant.
  ...options: [R] extends [never] ? never : unknown extends R ? never : [options?: MapPacedOptions]
): OperatorFunction<T, R>;
/**
 * Maps each value through an asynchronous function, in order, and pauses the source while all slots are busy.
 *
 * `signal` aborts when the result is no longer wanted. A rejection is emitted after the results before it.
 *
 * @example
 * fromFile(path).pipe(rechunk(5_000_000), mapPaced((part, index) => upload(part, index), { concurrency: 4 }));
 */
export function mapPaced<T, R>(
  project: (value: T, index: number, signal: AbortSignal) => R | PromiseLike<R>,
  options?: MapPacedOptions,
): OperatorFunction<T, R>;
export function mapPaced<T, R>(
  project: (value: T, index: number, signal: AbortSignal) => R | PromiseLike<R>,
  options: MapPacedOptions = {},
): OperatorFunction<T, R> {
  const operator = 'mapPaced';
  checkFunction(operator, 'project', project);
  const concurrency = checkCount(operator, 'concurrency', options.concurrency ?? 1, 1);
  const maxBufferBytes = stageLimit(operator, options);

  return createStage(operator, (source, outlet) => {
    const controller = new AbortController();
    const jobs: Job<R>[] = [];
    let index = 0;
    let ending: (() => void) | undefined;
    let emitting = false;

    const emit = (): void => {
      if (emitting) return;
      emitting = true;
      while (jobs[0]?.outcome && !outlet.closed) {
        const { outcome } = jobs[0];
        if ('error' in outcome) outlet.error(outcome.error);
        else if (outlet.held) break;
        else {
          jobs.shift();
          outlet.next(outcome.value);
        }
      }
      emitting = false;
      if (outlet.closed) return;
      if (jobs.length === 0 && ending) ending();
      else if (jobs.length < concurrency && !ending) intake.resume();
    };

    const run = async (job: Job<R>, value: T): Promise<void> => {
      try {
        job.outcome = { value: await withoutProducer(() => project(value, index++, controller.signal)) };
      } catch (error) {
        job.outcome = { error };
        intake.disconnect();
      }
      emit();
    };

    const endWith = (last: () => void): void => {
      ending = last;
      // The ending waits for the sink, and so must an outer source.
      if (outlet.held) intake.pause();
      emit();
    };

    const intake = deferringIntake<T>(outlet, maxBufferBytes, endWith, (value) => {
      const job: Job<R> = {};
      if (jobs.push(job) >= concurrency) intake.pause();
      void run(job, value);
    });

    outlet.onResume = emit;
    outlet.onTeardown(() => {
      intake.close();
      if (jobs.length > 0) controller.abort();
    });
    intake.connect(source);
  });
}
