import { EMPTY, type OwnedBytes, pinsMemory, view } from './bytes.js';
import { KiB } from './limits.js';

const PAGE_SIZE = 16_384;

/**
 * Bytes in arrival order, as segments that are joined only when asked for. Tiny chunks and small views of large
 * buffers are packed into pages of its own, so its memory follows `length` whatever the chunking.
 */
export class ByteQueue {
  length = 0;
  #segments: Uint8Array[] = [];
  #head = 0;
  /** Bytes already taken from the head segment. */
  #taken = 0;
  #page = EMPTY;
  #pageEnd = 0;
  /** Where the packed bytes begin that are not yet a segment. */
  #pageStart = 0;

  push(chunk: Uint8Array): void {
    if (chunk.length === 0) return;
    if (this.length === 0 || this.#worthKeeping(chunk)) {
      this.#seal();
      this.#segments.push(chunk);
    } else {
      this.#pack(chunk);
    }
    this.length += chunk.length;
  }

  unshift(chunk: Uint8Array): void {
    if (chunk.length === 0) return;
    if (this.#taken > 0) this.#segments[this.#head] = this.#segments[this.#head].subarray(this.#taken);
    this.#taken = 0;
    if (this.#head === 0) {
      // Room in proportion to the queue keeps repeated calls linear.
      this.#head = this.#segments.length + 1;
      this.#segments = new Array<Uint8Array>(this.#head).fill(EMPTY).concat(this.#segments);
    }
    this.#segments[--this.#head] = chunk;
    this.length += chunk.length;
  }

  /** The first `count` bytes: a view when they lie in one segment, else a copy. */
  peek(count: number): Uint8Array {
    if (count === 0) return new Uint8Array(0);
    this.#seal();
    const first = this.#segments[this.#head];
    return this.#taken + count <= first.length ? view(first, this.#taken, this.#taken + count) : this.copy(count);
  }

  copy(count: number): OwnedBytes {
    const joined = new Uint8Array(count);
    let at = 0;
    for (const segment of this.viewsFrom(0)) {
      if (at >= count) break;
      joined.set(view(segment, 0, count - at), at);
      at += segment.length;
    }
    return joined;
  }

  take(count: number): Uint8Array {
    const bytes = this.peek(count);
    this.skip(count);
    return bytes;
  }

  /** Everything queued, followed by `last`. */
  takeAll(last = EMPTY): Uint8Array {
    if (this.length === 0 && last !== EMPTY) return last;
    this.#seal();
    if (this.length > 0 && this.length + last.length <= KiB) return this.#takeAllPacked(last);
    if (last.length > 0) this.#segments.push(last);
    return this.take((this.length += last.length));
  }

  /** How many bytes at the front can be taken without a copy. */
  get contiguous(): number {
    this.#seal();
    return this.length === 0 ? 0 : this.#segments[this.#head].length - this.#taken;
  }

  skip(count: number): void {
    this.#seal();
    this.length -= count;
    this.#taken += count;
    while (this.#head < this.#segments.length && this.#taken >= this.#segments[this.#head].length) {
      this.#taken -= this.#segments[this.#head].length;
      this.#segments[this.#head++] = EMPTY;
    }
    if (this.length === 0 || (this.#head > KiB && this.#head * 4 > this.#segments.length * 3)) {
      this.#segments = this.#segments.slice(this.#head);
      this.#head = 0;
    }
  }

  dropLast(count: number): void {
    if (count === this.length) return this.skip(count);
    this.#seal();
    this.length -= count;
    while (count > 0) {
      const last = this.#segments.pop() as Uint8Array;
      if (last.length > count) this.#segments.push(last.subarray(0, last.length - count));
      count -= last.length;
    }
  }

  /** The bytes from `offset` on. A scan resumes near the back, so that is where it looks for the place. */
  *viewsFrom(offset: number): Generator<Uint8Array, void> {
    const packed = this.#pageEnd - this.#pageStart;
    let index = this.#head;
    let skipped = this.#taken;
    if (offset > 0) {
      index = this.#segments.length;
      skipped = offset - (this.length - packed);
      while (skipped < 0) skipped += this.#segments[--index].length;
    }
    for (; index < this.#segments.length; index++, skipped = 0) yield view(this.#segments[index], skipped);
    if (skipped < packed) yield this.#page.subarray(this.#pageStart + skipped, this.#pageEnd);
  }

  #worthKeeping(chunk: Uint8Array): boolean {
    return chunk.length >= KiB && (!pinsMemory(chunk) || chunk.buffer === this.#segments.at(-1)?.buffer);
  }

  /** Allocating an array for each small frame that straddles two chunks would cost more than all the rest. */
  #takeAllPacked(last: Uint8Array): Uint8Array {
    const segments = this.#segments;
    this.#reserve(this.length + last.length);
    for (let i = this.#head; i < segments.length; i++, this.#taken = 0) this.#pack(view(segments[i], this.#taken));
    this.#pack(last);
    const joined = this.#page.subarray(this.#pageStart, this.#pageEnd);
    this.#pageStart = this.#pageEnd;
    this.#segments = [];
    this.length = this.#head = 0;
    return joined;
  }

  #reserve(size: number): void {
    if (size <= this.#page.length - this.#pageEnd) return;
    this.#seal();
    this.#page = new Uint8Array(Math.max(size, Math.min(this.#page.length * 2, PAGE_SIZE)));
    this.#pageStart = this.#pageEnd = 0;
  }

  #pack(chunk: Uint8Array): void {
    this.#reserve(chunk.length);
    this.#page.set(chunk, this.#pageEnd);
    this.#pageEnd += chunk.length;
  }

  #seal(): void {
    if (this.#pageStart === this.#pageEnd) return;
    this.#segments.push(this.#page.subarray(this.#pageStart, this.#pageEnd));
    this.#pageStart = this.#pageEnd;
  }
}
