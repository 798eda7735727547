/*
 * RxJS's `concatMap` drains its queue by recursion, as `repeat` and `retry` resubscribe, and loses the error when the
 * stack overflows. So the free stack is measured now and then, as an operator starts.
 *
 * Counting nested subscriptions would be simpler, but part of that recursion is inside RxJS, where we see none of it.
 * With a counter, inners that use `startWith` or `concat` hung after about 500.
 */

import { asyncScheduler } from 'rxjs';
import { consumerOf, type Link } from './subscribers.js';

// Sizes of free stack, in blocks of 8 KiB. An engine has about 1 MiB.
const ROOMY = 56;
const LOW = 32;
const NEARLY_FULL = 16;
// The inners between two probes must fit in ROOMY. In WebKit, one with 15 stock operators takes 22 KiB.
const PROBE_EVERY = 16;

// Filled, because Firefox and WebKit are ten times slower to pass an array with holes as arguments.
const block: number[] = /* @__PURE__ */ Array<number>(1024).fill(0);
let untilProbe = 0;

/** Arguments take a known room on the stack, where the size of a frame depends on the optimiser. */
function isFree(blocks: number): boolean {
  block[0] = blocks - 1;
  try {
    return blocks === 0 || !!isFree.apply(0, block as [number]);
  } catch {
    return false;
  }
}

export const WAIT_TO_END = 1;
export const WAIT_TO_EMIT = 2;

/**
 * What an operator that starts now must put off until there is a new stack, if anything.
 *
 * Ending is put off only where that is what recurses: where the same consumer had an earlier inner. A pipeline that
 * merely runs inside a recursion has a consumer of its own, and stays synchronous. Inners that `take` or `share` end
 * recurse from `next`, so on a nearly full stack every operator waits before it emits.
 */
export function stackPressure(subscriber: Link): 0 | typeof WAIT_TO_END | typeof WAIT_TO_EMIT {
  const consumer = consumerOf(subscriber);
  if (untilProbe-- <= 0 && isFree(ROOMY)) untilProbe = PROBE_EVERY;
  if (untilProbe >= 0) consumer.established = true;
  else if (!isFree(NEARLY_FULL)) return WAIT_TO_EMIT;
  else if (consumer.established && !isFree(LOW)) return WAIT_TO_END;
  return 0;
}

/** Calls `action` in a microtask. A marble test runs none, so there RxJS's scheduler calls it, in the same frame. */
export function onNewStack(action: () => void): void {
  const run = (): void => {
    if (scheduled.closed) return;
    scheduled.unsubscribe();
    action();
  };
  const scheduled = asyncScheduler.schedule(run);
  void Promise.resolve().then(run);
}
