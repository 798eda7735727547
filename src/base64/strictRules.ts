import { OTHER, PAD, SPACE, VALUES } from './base64Decoder.js';

/** What `strict` adds to base64: one alphabet, right padding, and white space only between groups of four. */
export class StrictRules {
  /** How many digits and pads of the current group have been read. */
  #count = 0;
  #padded = false;
  #urlSafe: boolean | undefined;

  get whole(): boolean {
    return this.#count === 0;
  }

  /** Returns the index of the first byte that cannot stand where it does, or `end`. */
  check(text: Uint8Array, at: number, end: number): number {
    for (; at < end; at++) {
      if (!this.#padded) {
        const start = at;
        while (at < end && VALUES[text[at]] < 62) at++;
        this.#count = (this.#count + at - start) & 3;
      }
      if (at === end || !this.allows(text[at])) break;
    }
    return at;
  }

  allows(byte: number): boolean {
    const value = VALUES[byte];
    if (value === SPACE) return this.whole;
    if (value === OTHER || (value === PAD ? this.#count < 2 : this.#padded)) return false;
    if (value === PAD) this.#padded = true;
    else if (value >= 62) {
      const urlSafe = byte === 0x2d || byte === 0x5f;
      if ((this.#urlSafe ??= urlSafe) !== urlSafe) return false;
    }
    this.#count = (this.#count + 1) & 3;
    return true;
  }
}
