import { asyncScheduler, type MonoTypeOperatorFunction, type SchedulerLike, type Subscription } from 'rxjs';
import { ByteStreamError } from '../bytes/error.js';
import { checkTimeout } from '../bytes/options.js';
import { relay } from '../pacing/relay.js';
import { createStage } from '../pacing/stage.js';

export interface TimeoutPacedOptions {
  /** How many milliseconds the first value may take, or the time by which it must come. Default: `each`. */
  first?: number | Date;
  /** How many milliseconds each value may take, from when the consumer has room for it. Default: no limit. */
  each?: number;
  /** Default `asyncScheduler`. */
  scheduler?: SchedulerLike;
}

const OPERATOR = 'timeoutPaced';

function firstWaitMs(first: number | Date, scheduler: SchedulerLike): number {
  const ms = first instanceof Date ? Math.max(0, Math.ceil(first.getTime() - scheduler.now())) : first;
  return checkTimeout(OPERATOR, ms, 'first');
}

/**
 * RxJS's `timeout`, not counting the time that a slow consumer holds the source. It fails with `TIMEOUT`.
 *
 * Values of any kind pass unchanged. It sees only the holds that pass through it, so put it before `tee` or `share`:
 * after them, a source that waits for another branch looks silent.
 *
 * ```text
 * source                       -a-b-------c-|
 * timeoutPaced({ each: 4 })    -a-b---#
 * ```
 *
 * @example
 * fromFetchBytes(url).pipe(timeoutPaced({ each: 30_000 }), parseNdjson(), mapPaced(insert));
 */
export function timeoutPaced<T>(options: TimeoutPacedOptions): MonoTypeOperatorFunction<T> {
  if (options?.first === undefined && options?.each === undefined)
    throw new TypeError(`${OPERATOR}: expected { first }, { each } or both`);
  const { scheduler = asyncScheduler } = options;
  const each = checkTimeout(OPERATOR, options.each ?? Infinity, 'each', 1);
  const { first = each } = options;
  // A bad option is reported at the call, though a date can only be measured at the subscription.
  firstWaitMs(first, scheduler);

  return createStage(OPERATOR, (source, outlet) => {
    let timer: Subscription | undefined;
    let hasHadValue = false;

    const expire = (limit: number): void => {
      if (outlet.closed) return;
      intake.disconnect();
      const message = `no ${hasHadValue ? 'further ' : ''}value came within ${limit} ms`;
      outlet.error(new ByteStreamError('TIMEOUT', OPERATOR, message, { limit }));
    };
    const startTimer = (ms: number): void => {
      timer?.unsubscribe();
      if (ms === Infinity || outlet.closed) return;
      timer = scheduler.schedule(() => outlet.context.enter(() => expire(ms)), ms);
    };

    outlet.subscriber.add(() => timer?.unsubscribe());
    const intake = relay(source, outlet, {
      onValue() {
        hasHadValue = true;
        timer?.unsubscribe();
      },
      onRoom() {
        if (hasHadValue) startTimer(each);
      },
    });
    if (!hasHadValue) startTimer(firstWaitMs(first, scheduler));
  });
}
