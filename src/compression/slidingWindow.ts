/** How far back DEFLATE data can refer. */
export const WINDOW_BYTES = 32_768;

/** A copy of the last 32 KiB of output. */
export class SlidingWindow {
  /** Twice the size, so that old bytes are moved once in 32 KiB and not for each message. */
  readonly #buffer = new Uint8Array(2 * WINDOW_BYTES);
  #end = 0;

  get bytes(): Uint8Array {
    return this.#buffer.subarray(Math.max(0, this.#end - WINDOW_BYTES), this.#end);
  }

  append(output: Uint8Array): void {
    if (output.length > WINDOW_BYTES) output = output.subarray(-WINDOW_BYTES);
    if (this.#end + output.length > this.#buffer.length) {
      const kept = this.bytes;
      this.#buffer.set(kept);
      this.#end = kept.length;
    }
    this.#buffer.set(output, this.#end);
    this.#end += output.length;
  }
}
