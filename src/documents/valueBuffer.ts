/** Collects the bytes of one value after another, in the same memory. */
export class ValueBuffer {
  length = 0;
  #bytes = new Uint8Array(64);

  append(bytes: Uint8Array, at: number, end: number): void {
    const { length } = this;
    this.length += end - at;
    if (this.length > this.#bytes.length) {
      const grown = new Uint8Array(this.length * 2);
      grown.set(this.#bytes);
      this.#bytes = grown;
    }
    this.#bytes.set(bytes.subarray(at, end), length);
  }

  /** Removes the bytes from `start` on. The result is valid until the next `append`. */
  take(start = 0): Uint8Array {
    const bytes = this.#bytes.subarray(start, this.length);
    this.length = start;
    return bytes;
  }
}
