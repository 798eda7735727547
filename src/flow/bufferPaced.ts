import { asyncScheduler, type OperatorFunction, type SchedulerLike, type Subscription } from 'rxjs';
import { checkCount, checkTimeout } from '../bytes/options.js';
import { type BufferOptions, stageLimit } from '../pacing/sinkOptions.js';
import { createStage, deferringIntake } from '../pacing/stage.js';

export interface BufferPacedOptions extends BufferOptions {
  /** How long the first value of an array may wait for the rest. Default: until the source ends. */
  maxWaitMs?: number;
  /** Times `maxWaitMs`. Default `asyncScheduler`. */
  scheduler?: SchedulerLike;
}

/**
 * Gathers values into arrays of up to `count`, and holds the source while a whole array waits for a full sink.
 *
 * No array is empty, and the last comes before the source's completion or error.
 *
 * ```text
 * source  -a-b--c-|
 * result  ---x----(y|)     x = [a, b], y = [c]
 * ```
 *
 * @example
 * rows$.pipe(bufferPaced(500, { maxWaitMs: 100 }), concatMapPaced((rows) => db.insert(rows)));
 */
export function bufferPaced<T>(count: number, options: BufferPacedOptions = {}): OperatorFunction<T, T[]> {
  const operator = 'bufferPaced';
  const { scheduler = asyncScheduler } = options;
  checkCount(operator, 'count', count, 1);
  const maxWaitMs = checkTimeout(operator, options.maxWaitMs ?? Infinity, 'maxWaitMs');
  const maxBufferBytes = stageLimit(operator, options);

  return createStage(operator, (source, outlet) => {
    let batch: T[] = [];
    let due = false;
    let timer: Subscription | undefined;
    let ending: (() => void) | undefined;
    let emitting = false;

    const flush = (): void => {
      if (emitting) return;
      emitting = true;
      while (batch.length > 0 && (due || ending) && !outlet.held && !outlet.closed) {
        const values = batch;
        batch = [];
        due = false;
        timer?.unsubscribe();
        outlet.next(values);
      }
      emitting = false;
      if (outlet.closed) return;
      if (ending && batch.length === 0) ending();
      // After the end, pausing is what keeps an outer source held.
      if (ending) intake.pause();
      else if (batch.length < count) intake.resume();
    };

    const expire = (): void => {
      due = true;
      flush();
    };
    // Some schedulers run the tasks of several subscriptions from one callback.
    const expireOnTimer = (): void => outlet.context.enter(expire);

    const endWith = (last: () => void): void => {
      ending = last;
      flush();
    };

    const intake = deferringIntake<T>(outlet, maxBufferBytes, endWith, (value) => {
      if (batch.push(value) >= count) {
        intake.pause();
        expire();
      } else if (batch.length === 1 && maxWaitMs !== Infinity) timer = scheduler.schedule(expireOnTimer, maxWaitMs);
    });

    outlet.onResume = flush;
    outlet.subscriber.add(() => {
      timer?.unsubscribe();
      intake.close();
    });
    intake.connect(source);
  });
}
