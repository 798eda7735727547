import { isBytes, pinsMemory } from '../bytes/bytes.js';
import { ByteStreamError } from '../bytes/error.js';

// Each queued value costs heap whatever its size, so their number is capped too.
const BYTES_PER_VALUE = 256;
const MIN_VALUE_CAP = 65_536;

const maxCount = (maxBytes: number): number => Math.max(MIN_VALUE_CAP, maxBytes / BYTES_PER_VALUE);

/** The memory that a value adds to a queue of `count` others. */
export type SizeOf = (value: unknown, count: number) => number;

const lengthOf = (value: unknown): number => (value as { length?: number } | undefined)?.length ?? 0;

/** One long array would be copied as it grew, and again to take from its front. */
const BLOCK_LENGTH = 1024;

/** The values that arrived while their consumer was busy, in order. */
export class Backlog<T> {
  bytes = 0;
  count = 0;
  /** Each value is followed by its size, since an object may change while it waits. */
  readonly #blocks: (T | number)[][] = [];
  #outgoing: (T | number)[] = [];

  /** Returns false, and keeps nothing, when the value would pass `maxBytes`. The first always fits. */
  push(value: T, maxBytes: number, sizeOf: SizeOf = lengthOf): boolean {
    const size = sizeOf(value, this.count);
    if (this.count > 0) {
      if (this.bytes + size > maxBytes || this.count >= maxCount(maxBytes)) return false;
      if (isBytes(value) && pinsMemory(value)) value = Uint8Array.prototype.slice.call(value) as T;
    }
    this.bytes += size;
    this.count++;
    const last = this.#blocks.at(-1);
    if (last && last.length < BLOCK_LENGTH) last.push(value, size);
    else this.#blocks.push([value, size]);
    return true;
  }

  shift(): T {
    if (this.#outgoing.length === 0) this.#outgoing = (this.#blocks.shift() as (T | number)[]).reverse();
    const value = this.#outgoing.pop() as T;
    this.bytes -= this.#outgoing.pop() as number;
    this.count--;
    return value;
  }

  clear(): void {
    if (this.count > 0) this.bytes = this.count = this.#blocks.length = this.#outgoing.length = 0;
  }

  /** Says which cap made `push` refuse a value. */
  overflowError(operator: string, limit: number): ByteStreamError {
    const cap = this.count >= maxCount(limit) ? `${this.count} values, the cap that comes with ` : '';
    const message =
      `the consumer is slow, the source cannot be paused, and the queue passed ${cap}maxBufferBytes (${limit}). ` +
      'Use a source of this library, such as fromIterable in place of from(array), ' +
      'concatMapPaced or mapPaced for asynchronous steps, or a larger maxBufferBytes';
    return new ByteStreamError('OVERFLOW', operator, message, { limit });
  }
}
