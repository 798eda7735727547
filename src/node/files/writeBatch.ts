import { allocate } from '#platform';
import { EMPTY } from '../../bytes/bytes.js';
import { MiB } from '../../bytes/limits.js';

/** How much may wait behind the write under way before the source is paused. */
const BATCH_BYTES = MiB / 2;

/** Gathers chunks while a write is under way, in two arrays that take turns, so that writing allocates nothing. */
export class WriteBatch {
  #memory = EMPTY;
  #spare = EMPTY;
  #size = 0;
  /** A chunk that makes a batch by itself, and so is not copied. */
  #large: Uint8Array | undefined;

  get empty(): boolean {
    return this.#size === 0 && !this.#large;
  }

  /** Returns whether there is room for more. Once there is not, `take` must come first. */
  add(chunk: Uint8Array): boolean {
    if (chunk.length >= BATCH_BYTES / 2) {
      this.#large = chunk;
      return false;
    }
    const size = this.#size + chunk.length;
    if (size > this.#memory.length) {
      const grown = allocate(size * 2);
      grown.set(this.#memory.subarray(0, this.#size));
      this.#memory = grown;
    }
    this.#memory.set(chunk, this.#size);
    this.#size = size;
    return size < BATCH_BYTES;
  }

  /** What has been gathered, in order. It stays valid until the next call. */
  take(): Uint8Array[] {
    const parts = [this.#memory.subarray(0, this.#size), this.#large ?? EMPTY];
    [this.#memory, this.#spare] = [this.#spare, this.#memory];
    this.#size = 0;
    this.#large = undefined;
    return parts.filter(({ length }) => length > 0);
  }
}
