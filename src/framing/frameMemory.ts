import { KiB } from '../bytes/limits.js';

const PAGE_SIZE = 64 * KiB;

/** Zeroed memory for frames. Small ones share a page, as an array of their own costs more than all the rest. */
export class FrameMemory {
  #page = new ArrayBuffer(0);
  #size = 0;
  #used = 0;

  take(size: number): Uint8Array {
    if (size > PAGE_SIZE / 8) return new Uint8Array(size);
    if (size > this.#size - this.#used) {
      // Pages grow with use, so that a short stream pins little.
      this.#size = Math.max(size, Math.min(this.#size * 2, PAGE_SIZE));
      this.#page = new ArrayBuffer(this.#size);
      this.#used = 0;
    }
    const frame = new Uint8Array(this.#page, this.#used, size);
    this.#used += size;
    return frame;
  }
}
