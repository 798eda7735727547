/*
 * RxJS's `concatMap` drains its queue by recursion: each inner is subscribed to from inside the ending of the one
 * before. So the stages that are starting are counted, and past a depth one waits until the stack has unwound.
 */

/** How many stages with one consumer may end inside each other. */
export const MAX_SIBLINGS = 8;
/** How many stages may start inside each other. It catches inners that `take` or `share` cut off from their consumer. */
export const MAX_DEPTH = 64;

/** The consumer of each stage that is starting. */
export const starting: object[] = [];
export const afterUnwinding: (() => void)[] = [];

/**
 * The subscriber at the end of a chain of stock operators. It tells a recursion from a pipeline that merely runs inside
 * one, and must stay synchronous. `destination` is not public: without it, `MAX_DEPTH` alone guards the stack.
 */
export function consumerOf(subscriber: object): object {
  const { destination } = subscriber as { destination?: object };
  return destination ? consumerOf(destination) : subscriber;
}

export function nest(consumer: object, start: () => void): void {
  starting.push(consumer);
  try {
    start();
  } finally {
    try {
      if (starting.length === 1) while (afterUnwinding.length > 0) afterUnwinding.shift()?.();
    } finally {
      starting.pop();
    }
  }
}
