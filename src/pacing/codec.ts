/** Returned from `push` when the output is whole and no more input is wanted. */
export const DONE = true;

/** Emits a value, and says whether there is room for another. */
export type Emit<T> = (value: T) => boolean;

/**
 * A loop that emits many small values, because resuming a generator for each would cost more than making them.
 * It stops when `emit` gives false, and is run again, from where it stopped, until it returns true.
 */
export class Burst<T> {
  constructor(readonly run: (emit: Emit<T>) => boolean) {}
}

export type Output<T> = Iterator<T | Burst<T>, typeof DONE | void, undefined>;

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
