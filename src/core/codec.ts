/** Returned from `push` when the output is whole and no more input is wanted. */
export const DONE = true;

/** Many small values in one step. Resuming a generator for each would cost more than making them. */
export class Batch<T> {
  constructor(readonly values: readonly T[]) {}
}

export type Output<T> = Iterator<T | Batch<T>, typeof DONE | void, undefined>;

/**
 * A synchronous state machine that knows nothing of RxJS. Its methods are usually generators: the driver takes one
 * value at a time, may wait between two, and finishes one call before it makes the next. To fail, yield the good
 * output and then throw.
 */
export interface Codec<In, Out> {
  /** `offset` is the length of all earlier input. */
  push(chunk: In, offset: number): Output<Out>;
  finish?(offset: number): Output<Out> | void;
  /** Frees native resources, however the stream ended. */
  dispose?(): void;
}
