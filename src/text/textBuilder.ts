const PIECES_PER_BLOCK = 1024;

/** Gathers a string from pieces. `+=` would keep a heap object for each piece, however short. */
export class TextBuilder {
  length = 0;
  #blocks = '';
  #pieces: string[] = [];

  push(piece: string): void {
    if (piece === '') return;
    this.length += piece.length;
    if (this.#pieces.push(piece) < PIECES_PER_BLOCK) return;
    this.#blocks += this.#pieces.join('');
    this.#pieces = [];
  }

  /** All that was pushed, followed by `last`. */
  takeAll(last = ''): string {
    if (this.length === 0) return last;
    const text = this.#blocks + this.#pieces.join('') + last;
    this.clear();
    return text;
  }

  clear(): void {
    this.length = 0;
    this.#blocks = '';
    this.#pieces = [];
  }
}
