/*
 * RxJS's `concatMap` drains its queue by recursion, as `repeat` and `retry` resubscribe, and loses the error when the
 * stack overflows. Only the stack itself tells that from a loop, so it is measured now and then as a stage starts.
 */

import { consumerOf, type Link } from './subscribers.js';

// Sizes of free stack, in blocks of 8 KiB. An engine has about 1 MiB.
const ROOMY = 56;
const LOW = 32;
const NEARLY_FULL = 16;
const PROBE_EVERY = 32;

const block: number[] = /* @__PURE__ */ Array<number>(1024);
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
 * What a stage that starts now must leave for a new stack, if anything. A pipeline that merely runs inside a recursion
 * has a consumer of its own, and stays synchronous. Inners that `take` or `share` cut off are caught at the last.
 */
export function stackPressure(subscriber: Link): 0 | typeof WAIT_TO_END | typeof WAIT_TO_EMIT {
  const consumer = consumerOf(subscriber);
  if (untilProbe-- <= 0 && isFree(ROOMY)) untilProbe = PROBE_EVERY;
  if (untilProbe >= 0) consumer.established = true;
  else if (!isFree(NEARLY_FULL)) return WAIT_TO_EMIT;
  else if (consumer.established && !isFree(LOW)) return WAIT_TO_END;
  return 0;
}

export function onNewStack(action: () => void): void {
  void Promise.resolve().then(action);
}
