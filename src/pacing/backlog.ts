import { isBytes, pinsMemory } from '../bytes/bytes.js';

// Each queued value costs heap whatever its size, so their number is capped too.
const BYTES_PER_VALUE = 256;
const MIN_VALUE_CAP = 65_536;

function sizeOf(value: unknown): number {
  return typeof value === 'string' || isBytes(value) ? value.length : 0;
}

/** The values that arrived while their consumer was busy, in order. */
export class Backlog<T> {
  bytes = 0;
  #incoming: T[] = [];
  #outgoing: T[] = [];

  get count(): number {
    return this.#incoming.length + this.#outgoing.length;
  }

  /** Returns false, and keeps nothing, when the value would pass `maxBytes`. The first always fits. */
  push(value: T, maxBytes: number): boolean {
    const size = sizeOf(value);
    if (this.count > 0) {
      const maxCount = Math.max(MIN_VALUE_CAP, maxBytes / BYTES_PER_VALUE);
      if (this.bytes + size > maxBytes || this.count >= maxCount) return false;
      if (isBytes(value) && pinsMemory(value)) value = Uint8Array.prototype.slice.call(value) as T;
    }
    this.bytes += size;
    this.#incoming.push(value);
    return true;
  }

  shift(): T {
    if (this.#outgoing.length === 0) [this.#outgoing, this.#incoming] = [this.#incoming.reverse(), this.#outgoing];
    const value = this.#outgoing.pop() as T;
    this.bytes -= sizeOf(value);
    return value;
  }
}
