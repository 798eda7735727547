import type { OperatorFunction } from 'rxjs';
import { BATCH_SIZE, batches } from '../core/batches.js';
import { ByteQueue } from '../core/byteQueue.js';
import type { Codec, Output } from '../core/codec.js';
import { driveBytes } from '../core/driver.js';
import { ByteStreamError, type ByteStreamErrorCode } from '../core/error.js';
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

  push(chunk: Uint8Array, offset: number): Output<Uint8Array> {
    let at = 0;
    return batches<Uint8Array>((frames) => (at = this.#cut(chunk, at, offset, frames)) < chunk.length);
  }

  finish(offset: number): void {
    if (offset === this.#frameOffset) return;
    const place = this.#missing === IN_HEADER ? 'inside the header' : `${this.#missing} bytes before the end`;
    const message = `the input ended ${place} of the frame at offset ${this.#frameOffset}`;
    throw new ByteStreamError('TRUNCATED', OPERATOR, message, { offset });
  }

  /** Adds a batch of frames from `at` on, and returns where it stopped. */
  #cut(chunk: Uint8Array, at: number, offset: number, frames: Uint8Array[]): number {
    const { length } = chunk;
    while (at < length && frames.length < BATCH_SIZE) {
      if (this.#frameOffset === offset + at && this.#field.width > 0) {
        at = this.#cutWhole(chunk, at, frames);
        this.#frameOffset = offset + at;
        if (at === length) break;
      }
      let start = at;
      if (this.#missing === IN_HEADER) at = this.#readHeader(chunk, at);
      if (!this.#keepHeader) start = at;
      if (this.#missing === IN_HEADER || this.#missing > length - at) {
        if (this.#missing !== IN_HEADER) this.#missing -= length - at;
        this.#partial.push(chunk.subarray(start));
        return length;
      }
      at += this.#missing;
      this.#missing = IN_HEADER;
      this.#frameOffset = offset + at;
      frames.push(this.#partial.takeAll(chunk.subarray(start, at)));
    }
    return at;
  }

  /** The common case, with no state to keep: good frames with a fixed field that lie wholly in the chunk. */
  #cutWhole(chunk: Uint8Array, at: number, frames: Uint8Array[]): number {
    const { buffer, byteOffset, length } = chunk;
    const { width, littleEndian, offset, adjustment } = this.#field;
    const data = new DataView(buffer, byteOffset, length);
    const header = offset + width;
    const dropped = this.#keepHeader ? 0 : header;
    while (at + header <= length && frames.length < BATCH_SIZE) {
      const size = readFixed(data, at + offset, width, littleEndian) + adjustment;
      if (size < 0 || size > this.#limit || at + header + size > length) break;
      // Making a view by hand is about twice as fast as `subarray`.
      frames.push(new Uint8Array(buffer, byteOffset + at + dropped, header + size - dropped));
      at += header + size;
    }
    return at;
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
export function splitLengthPrefixed(
  options: SplitLengthPrefixedOptions = {},
): OperatorFunction<Uint8Array, Uint8Array> {
  const field = lengthFieldOf(OPERATOR, options);
  const limit = frameLimit(OPERATOR, options);
  return driveBytes(OPERATOR, () => new LengthPrefixedCodec(field, limit, options.keepHeader ?? false));
}
