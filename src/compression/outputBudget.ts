import type { ByteStreamError } from '../bytes/error.js';
import { MiB } from '../bytes/limits.js';
import type { Cursor } from './cursor.js';

const RATIO_APPLIES_FROM = 67_108_864;

/** Counts output against the limits. The ratio is checked at fixed sizes of output, so chunking cannot move the cut. */
export class OutputBudget {
  total = 0;
  #checkpoint = RATIO_APPLIES_FROM;
  readonly #maxOutputBytes: number;
  readonly #maxRatio: number;

  constructor(maxOutputBytes: number, maxRatio: number) {
    this.#maxOutputBytes = maxOutputBytes;
    this.#maxRatio = maxRatio;
  }

  /** How much may be made in the next step. Its last byte is the first that can be over a limit. */
  get step(): number {
    return Math.min(this.#maxOutputBytes, this.#checkpoint) - this.total + 1;
  }

  /** Counts one step. Gives an error when its last byte is over a limit, and must not be emitted. */
  spend(count: number, input: Cursor): ByteStreamError | undefined {
    this.total += count;
    if (this.total > this.#maxOutputBytes) {
      const limit = this.#maxOutputBytes;
      return input.error('LIMIT', `the output is larger than maxOutputBytes (${limit})`, input.offset, limit);
    }
    if (this.total <= this.#checkpoint) return undefined;
    this.#checkpoint += MiB;
    const limit = this.#maxRatio;
    if (this.total <= input.offset * limit) return undefined;
    return input.error('LIMIT', `the output is more than maxRatio (${limit}) times the input`, input.offset, limit);
  }
}
