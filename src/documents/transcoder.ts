import { asciiLength, createDecoder } from '#platform';
import { EMPTY, utf8 } from '../bytes/bytes.js';
import type { Decoder } from '../platform/types.js';

const STREAM = { stream: true };

/** Turns an encoding in which ASCII bytes may be parts of other characters into UTF-8, and maps positions back. */
export class Transcoder {
  readonly #leader: Decoder;
  /** Runs behind the leader, a byte at a time when a position is asked for. UTF-16 is simply counted. */
  readonly #follower: Decoder | undefined;
  readonly #hasShifts: boolean;
  #input = EMPTY;
  #output = EMPTY;
  /** The offset of `#input`. In UTF-16, that of the first character of `#output`. */
  #offset: number;
  #nextOffset: number;
  /** How far the input and the output have been mapped to each other. */
  #read = 0;
  #written = 0;
  #afterAscii = true;

  constructor(encoding: string, offset: number) {
    this.#leader = createDecoder(encoding, false);
    if (!encoding.startsWith('utf')) this.#follower = createDecoder(encoding, false);
    this.#hasShifts = encoding.startsWith('iso');
    this.#offset = this.#nextOffset = offset;
  }

  convert(input: Uint8Array): Uint8Array {
    const follower = this.#follower;
    if (this.#input !== this.#output) follower?.decode(this.#input.subarray(this.#read), STREAM);
    this.#offset = this.#nextOffset;
    this.#read = this.#written = 0;
    this.#input = this.#output = input;
    const isAscii = follower !== undefined && !this.#hasShifts && asciiLength(input) === input.length;
    const text = isAscii && this.#afterAscii ? undefined : this.#leader.decode(input, STREAM);
    // One ASCII byte may be the second of four.
    this.#afterAscii = isAscii && input.length > 1;
    this.#nextOffset += follower ? input.length : (text as string).length * 2;
    return text === undefined ? input : (this.#output = utf8(text));
  }

  /** The input offset of an index into what `convert` last gave. */
  offsetOf(index: number): number {
    const follower = this.#follower;
    if (this.#input === this.#output) return this.#offset + index;
    if (follower) {
      while (this.#written <= index && this.#read < this.#input.length) {
        this.#written += utf8(follower.decode(this.#input.subarray(this.#read, ++this.#read), STREAM)).length;
      }
      return this.#offset + this.#read - Math.max(0, this.#written - index);
    }
    for (; this.#written < index; this.#written++) {
      const byte = this.#output[this.#written];
      if (byte >> 6 !== 2) this.#read += byte < 0xf0 ? 2 : 4;
    }
    return this.#offset + this.#read - 2 * (this.#written - index);
  }
}
