import { asyncScheduler, type MonoTypeOperatorFunction, type Subscription } from 'rxjs';
import { checkLimit } from '../bytes/options.js';
import { relay } from '../pacing/relay.js';
import { type BufferOptions, stageLimit } from '../pacing/sinkOptions.js';
import { createStage } from '../pacing/stage.js';
import { afterTurn } from './eventLoop.js';

export interface TimeSlicedOptions extends BufferOptions {
  /** How long a run of emissions may last. Default 8. */
  ms?: number;
}

/** Once this many values have passed within one millisecond, reading the clock costs as much as they do. */
const RAPID = 256;
const READ_CLOCK_EVERY = 16;

/** Times a run of emissions on RxJS's clock, which stands still during a frame of a marble test. */
class Run {
  #start: number | undefined;
  #now = 0;
  #valuesAtNow = 0;
  #timer: Subscription | undefined;

  /** Starts one unless one is going. It ends by itself when timers get their turn, however late that is. */
  begin(): void {
    if (this.#start !== undefined) return;
    this.#start = asyncScheduler.now();
    this.#timer = asyncScheduler.schedule(() => this.end());
  }

  end(): void {
    this.#start = undefined;
    this.#valuesAtNow = 0;
    this.#timer?.unsubscribe();
  }

  hasLasted(ms: number): boolean {
    if (++this.#valuesAtNow > RAPID && this.#valuesAtNow % READ_CLOCK_EVERY !== 0) return false;
    const now = asyncScheduler.now();
    if (now !== this.#now) this.#valuesAtNow = 0;
    this.#now = now;
    // The clock may be set back.
    return Math.abs(now - (this.#start ?? now)) >= ms;
  }
}

/**
 * Passes values on, and holds the source for a turn of the event loop whenever a run of them has lasted `ms`.
 *
 * ```text
 * source  (abcd|)
 * result  (ab)(cd|)     timers and I/O run in between
 * ```
 *
 * @example
 * fromFile('app.log.gz').pipe(inflateSafe(), timeSliced(), splitLines());
 */
export function timeSliced<T>(options: TimeSlicedOptions = {}): MonoTypeOperatorFunction<T> {
  const operator = 'timeSliced';
  const ms = checkLimit(operator, 'ms', options.ms ?? 8);
  const maxBufferBytes = stageLimit(operator, options);

  return createStage(operator, (source, outlet) => {
    const run = new Run();
    let cancelTurn: (() => void) | undefined;

    const yieldIfDue = (): void => {
      if (!run.hasLasted(ms) || outlet.closed) return;
      run.end();
      const release = outlet.hold(outlet.maxBufferBytes);
      cancelTurn = afterTurn(() => {
        // The work that makes the first value counts too.
        run.begin();
        release();
      });
    };

    outlet.subscriber.add(() => {
      run.end();
      cancelTurn?.();
    });
    relay(source, outlet, { maxBufferBytes, onValue: () => run.begin(), afterValue: yieldIfDue });
  });
}
