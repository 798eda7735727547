import type { Context } from './context.js';
import { onNewStack } from './stack.js';
import type { Trace } from './trace.js';

/** How `traceHolds` names a source, operator or sink. */
export interface Label {
  readonly operator: string;
  /** Its stack shows where the user's code created it. Only set while tracing. */
  readonly created: Error | undefined;
}

/** Whoever takes a hold. */
export interface Holder {
  readonly label: Label;
  /** What it waits for, if it is not simply busy. */
  readonly waitsFor?: string;
}

/** Ends a hold. With `later`, a producer that nobody else holds resumes on a new stack. Further calls do nothing. */
export type Release = (later?: boolean) => void;

/**
 * A source or operator that can be paused from inside the `next` call that it is making.
 *
 * A program may load several versions of this library, which hold each other's producers. So members may be added
 * here, as optional ones, but never changed.
 */
export interface Producer {
  readonly subscriber: { readonly closed: boolean };
  readonly held: boolean;
  readonly holdCount?: number;
  readonly label?: Label;
  readonly context?: Context;
  /** For an operator, the source that its latest value came from. */
  origin?: Producer | undefined;
  /** For an inner of `concatMap` and the like, the outer source that had to wait for it. */
  readonly outer?: Producer | undefined;
  /**
   * Pauses it until the result is called. `maxBufferBytes` caps what it may queue meanwhile. `onThrow` gets what is
   * thrown once its own subscriber can hear no error, as by a `finalize` during its completion.
   */
  hold(maxBufferBytes: number, onThrow?: (error: unknown) => void, holder?: Holder): Release;
  /** Whether it is `other`, or holds `other` directly or through other operators. */
  reaches(other: Producer): boolean;
}

/** The producers that one input holds, oldest first. */
export type Holds = Map<Producer, Release>;

interface Mark {
  /** The producer whose `next` is running. */
  current: Producer | undefined;
  /** Set while tracing. It is told of each hold, and returns the function to call at the release. */
  onHold?: ((producer: Producer, holder: Holder) => () => void) | undefined;
  traces?: Set<Trace>;
}

/** Every loaded copy of the library shares this object. */
export const mark: Mark = ((globalThis as Record<symbol, Mark | undefined>)[Symbol.for('rxjs-bytes.producer')] ??= {
  current: undefined,
});

/** Call it directly in the exported function, so that the user's line is on the stack. */
export const labelOf = (operator: string): Label => ({ operator, created: mark.onHold && new Error() });

export const currentOrigin = (): Producer | undefined => mark.current?.origin ?? mark.current;

/** An inner that was unsubscribed from, as by `take`, has nothing left to pause. Its outer source stands in for it. */
export const openProducer = (producer: Producer | undefined): Producer | undefined =>
  producer?.subscriber.closed ? openProducer(producer.outer) : producer;

/** Runs `action` so that nothing in it can hold the producer that happens to be emitting. */
export function withoutProducer<T>(action: () => T): T {
  return withProducer(undefined, action);
}

export function withProducer<T>(producer: Producer | undefined, action: () => T): T {
  const before = mark.current;
  mark.current = producer;
  try {
    return action();
  } finally {
    mark.current = before;
  }
}

/**
 * Releases a hold from inside an error or a completion. That may come from the middle of a stock operator, such as
 * `windowCount`, which breaks if another value enters it. So the release waits for a new stack, unless `emitting`, the
 * producer that is running, is the released one: that goes on only when its `next` has returned.
 */
export function releaseAtEnding(producer: Producer, release: Release, emitting: Producer | undefined): void {
  if (producer === emitting) release();
  else onNewStack(release);
}
