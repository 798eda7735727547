import { Batch } from './codec.js';

/** How many values `fill` gathers at most, so that a huge chunk is not cut up all at once. */
export const BATCH_SIZE = 1024;

/**
 * Calls `fill` until it returns false, and yields what each call gathered. When it throws, the values before the
 * fault still go out first.
 */
export function* batches<T>(fill: (values: T[]) => boolean): Generator<Batch<T>, void> {
  for (let more = true; more;) {
    const values: T[] = [];
    try {
      more = fill(values);
    } finally {
      if (values.length > 0) yield new Batch(values);
    }
  }
}
