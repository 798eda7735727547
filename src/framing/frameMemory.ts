import { EMPTY } from '../bytes/bytes.js';
import { KiB } from '../bytes/limits.js';

const PAGE_SIZE = 64 * KiB;

/** Zeroed memory for frames. Small ones share a page, as an array of their own costs more than all the rest. */
export class FrameMemory {
  #buffer = new ArrayBuffer(0);
  /** All of the buffer. Its length is 0 once a consumer has transferred that, and the next frame gets a new one. */
  #page = EMPTY;
  #used = 0;

  take(size: number): Uint8Array {
    if (size > PAGE_SIZE / 8) return new Uint8Array(size);
    if (size > this.#page.length - this.#used) {
      // Pages grow with use, so that a short stream pins little.
      this.#buffer = new ArrayBuffer(Math.max(size, Math.min(this.#page.length * 2, PAGE_SIZE)));
      this.#page = new Uint8Array(this.#buffer);
      this.#used = 0;
    }
    const frame = new Uint8Array(this.#buffer, this.#used, size);
    this.#used += size;
    return frame;
  }
}
