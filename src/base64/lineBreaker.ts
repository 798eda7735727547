/** Breaks digits into lines, and keeps the column between calls. */
export class LineBreaker {
  readonly #lineLength: number;
  readonly #ending: Uint8Array;
  #column = 0;

  constructor(lineLength: number, ending: Uint8Array) {
    this.#lineLength = lineLength;
    this.#ending = ending;
  }

  /** How many bytes of line endings the next `count` digits need. */
  roomFor(count: number): number {
    return Math.floor((this.#column + count - 1) / this.#lineLength) * this.#ending.length;
  }

  /** Moves the digits that start at `room` to the front, line by line, so that no second array is needed. */
  spread(output: Uint8Array, room: number): void {
    if (room === 0) return void (this.#column += output.length);
    const ending = this.#ending;
    let left = this.#lineLength - this.#column;
    let from = room;
    for (let to = 0; to < from; left = this.#lineLength) {
      output.copyWithin(to, from, from + left);
      from += left;
      to += left;
      for (let i = 0; i < ending.length; i++) output[to++] = ending[i];
    }
    this.#column = output.length - from;
  }
}
