import { setImmediate } from 'node:timers';

/** Taken once, so that the fake timers of a user's test do not stall a stream. */
export const onNextTurn = setImmediate;
