import type { OperatorFunction } from 'rxjs';
import { ByteQueue } from '../bytes/byteQueue.js';
import type { ByteChunk } from '../bytes/bytes.js';
import { ByteStreamError, type ByteStreamErrorCode } from '../bytes/error.js';
import { Burst, type Codec, type Emit } from '../pacing/codec.js';
import { driveBytes } from '../pacing/driver.js';
import { frameLimit, type FrameLimitOptions } from './frameOptions.js';
import { type LengthField, lengthFieldOf, type PrefixLengthOptions, readFixed } from './lengthField.js';

export interface SplitLengthPrefixedOptions extends PrefixLengthOptions, FrameLimitOptions {
  /** Emit the header with the payload. Default false. */
  keepHeader?: boolean;
}

const OPERATOR = 'splitLengthPrefixed';
const LONGEST_VARINT = 10;
const IN_HEADER = -1;

class LengthPrefixedCodec implements Codec<Uint8Array, Uint8Array> {
  readonly #field: LengthField;
  readonly #limit: number;
  readonly #keepHeader: boolean;
  /** What earlier chunks hold of the frame. */
  readonly #partial = new ByteQueue();
  /** The place in the current chunk. */
  #at = 0;
  #frameOffset = 0;
  #headerLength = 0;
  #value = 0;
  /** The place value of the next byte of a little-endian field. */
  #place = 1;
  /** Payload bytes still to come, or `IN_HEADER`. */
  #missing = IN_HEADER;

  constructor(field: LengthField, limit: number, keepHeader: boolean) {
    this.#field = field;
    this.#limit = limit;
    this.#keepHeader = keepHeader;
  }

  *push(chunk: Uint8Array, offset: number): Generator<Burst<Uint8Array>, void> {
    this.#at = 0;
    yield new Burst((emit) => {
      while (this.#at < chunk.length) {
        const atFrameStart = this.#frameOffset === offset + this.#at;
        if (atFrameStart && this.#field.width > 0 && !this.#emitWhole(chunk, offset, emit)) break;
        const frame = this.#at < chunk.length ? this.#readFrame(chunk, offset) : undefined;
        if (frame && !emit(frame)) break;
      }
      return this.#at === chunk.length;
    });
  }

  finish(offset: number): void {
    if (offset === this.#frameOffset) return;
    const place = this.#missing === IN_HEADER ? 'inside the header' : `${this.#missing} bytes before the end`;
    const message = `the input ended ${place} of the frame at offset ${this.#frameOffset}`;
    throw new ByteStreamError('TRUNCATED', OPERATOR, message, { offset });
  }

  /** The common case, with no state to keep: good frames that lie wholly in the chunk. Says whether there is still room. */
  #emitWhole(chunk: Uint8Array, chunkOffset: number, emit: Emit<Uint8Array>): boolean {
    const { buffer, byteOffset, length } = chunk;
    const { width, littleEndian, offset, adjustment } = this.#field;
    const data = new DataView(buffer, byteOffset, length);
    const header = offset + width;
    const dropped = this.#keepHeader ? 0 : header;
    let at = this.#at;
    let hasRoom = true;
    while (hasRoom && at + header <= length) {
      const size = readFixed(data, at + offset, width, littleEndian) + adjustment;
      if (size < 0 || size > this.#limit || at + header + size > length) break;
      // Making a view by hand is about twice as fast as `subarray`.
      hasRoom = emit(new Uint8Array(buffer, byteOffset + at + dropped, header + size - dropped));
      at += header + size;
    }
    this.#at = at;
    this.#frameOffset = chunkOffset + at;
    return hasRoom;
  }

  /** Reads on in the current frame, and gives it if it ends in this chunk. */
  #readFrame(chunk: Uint8Array, chunkOffset: number): Uint8Array | undefined {
    const payload = this.#missing === IN_HEADER ? this.#readHeader(chunk, this.#at) : this.#at;
    const start = this.#keepHeader ? this.#at : payload;
    if (this.#missing === IN_HEADER || this.#missing > chunk.length - payload) {
      if (this.#missing !== IN_HEADER) this.#missing -= chunk.length - payload;
      this.#partial.push(chunk.subarray(start));
      this.#at = chunk.length;
      return undefined;
    }
    this.#at = payload + this.#missing;
    this.#missing = IN_HEADER;
    this.#frameOffset = chunkOffset + this.#at;
    return this.#partial.takeAll(chunk.subarray(start, this.#at));
  }

  /** Reads as much of the header as there is, and returns where it stopped. */
  #readHeader(chunk: Uint8Array, at: number): number {
    const { width, littleEndian, offset } = this.#field;
    while (at < chunk.length) {
      const byte = chunk[at++];
      const count = ++this.#headerLength - offset;
      if (count <= 0) continue;
      if (littleEndian) {
        this.#value += (width === 0 ? byte & 0x7f : byte) * this.#place;
        this.#place *= width === 0 ? 128 : 256;
      } else {
        this.#value = this.#value * 256 + byte;
      }
      if (width === 0 ? byte < 0x80 : count === width) {
        this.#endHeader();
        break;
      }
      if (count === LONGEST_VARINT)
        throw this.#error('INVALID_DATA', `has a varint of more than ${LONGEST_VARINT} bytes. Check prefix`);
    }
    return at;
  }

  #endHeader(): void {
    const size = this.#value + this.#field.adjustment;
    const limit = this.#limit;
    if (size < 0)
      throw this.#error('INVALID_DATA', `has a length of ${this.#value}, which lengthAdjustment makes negative`);
    if (size > limit)
      throw this.#error(
        'LIMIT',
        `announces ${size} bytes, more than maxFrameBytes (${limit}). Raise it, or check prefix`,
        limit,
      );
    this.#missing = size;
    this.#headerLength = this.#value = 0;
    this.#place = 1;
  }

  #error(code: ByteStreamErrorCode, problem: string, limit?: number): ByteStreamError {
    const offset = this.#frameOffset;
    return new ByteStreamError(code, OPERATOR, `the frame at offset ${offset} ${problem}`, { offset, limit });
  }
}

/**
 * Emits the payload of each length-prefixed frame, and refuses an oversized one from its header.
 *
 * ```text
 * --02 h--i 01--!--|
 * --------hi----!--|   splitLengthPrefixed({ prefix: 'u8' })
 * ```
 *
 * @example
 * fromInputStream(socket).pipe(splitLengthPrefixed({ prefix: 'varint' }));
 */
export function splitLengthPrefixed(options: SplitLengthPrefixedOptions = {}): OperatorFunction<ByteChunk, Uint8Array> {
  const field = lengthFieldOf(OPERATOR, options);
  const limit = frameLimit(OPERATOR, options);
  return driveBytes(OPERATOR, () => new LengthPrefixedCodec(field, limit, options.keepHeader ?? false));
}
