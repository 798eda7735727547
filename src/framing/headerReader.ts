import { ByteStreamError, quote } from '../bytes/error.js';
import { type LengthField, readFixed } from './lengthField.js';

export type HeaderFault = 'noMagic' | 'longVarint' | 'negative' | 'oversized';

const LONGEST_VARINT = 10;

/** Printable ASCII, a tab or a line break. */
const isTextByte = (byte: number): boolean => (byte >= 0x20 && byte < 0x7f) || (byte >= 0x09 && byte <= 0x0d);

/** Reads and checks one header of `splitLengthPrefixed`. It keeps nothing from one call to the next but the result. */
export class HeaderReader {
  /** The size of the last header that was read to its end. */
  length = 0;
  /** The size of the payload that it announces. */
  size = 0;
  readonly magic: Uint8Array;
  readonly #field: LengthField;
  readonly #limit: number;

  constructor(field: LengthField, magic: Uint8Array, limit: number) {
    this.magic = magic;
    this.#field = field;
    this.#limit = limit;
  }

  /** Gives `'short'` when `bytes` ends before the header can be judged. */
  read(bytes: Uint8Array, start: number): 'good' | 'short' | HeaderFault {
    const { magic } = this;
    for (let i = 0; i < magic.length; i++) {
      if (start + i === bytes.length) return 'short';
      if (bytes[start + i] !== magic[i]) return 'noMagic';
    }
    const { width, littleEndian, offset, adjustment } = this.#field;
    let end = start + offset + width;
    let value = 0;
    if (width > 0) {
      if (end > bytes.length) return 'short';
      value = readFixed(bytes, start + offset, width, littleEndian);
    } else {
      for (let place = 1, byte = 0x80; byte >= 0x80; place *= 0x80) {
        if (end - start - offset === LONGEST_VARINT) return 'longVarint';
        if (end >= bytes.length) return 'short';
        byte = bytes[end++];
        value += (byte & 0x7f) * place;
      }
    }
    const size = value + adjustment;
    this.length = end - start;
    this.size = size;
    return size < 0 ? 'negative' : size > this.#limit ? 'oversized' : 'good';
  }

  /** The error for what `read` has just found at `start`, which is `offset` in the stream. */
  error(fault: HeaderFault, bytes: Uint8Array, start: number, offset: number): ByteStreamError {
    const field = bytes.subarray(start + this.#field.offset, start + this.length);
    // A shorter field is often printable by chance.
    const isText = field.length >= 4 && field.every(isTextByte);
    const advice = isText ? `Its length field, ${quote(field)}, looks like text` : 'Raise it, or check prefix';
    const problem = {
      noMagic: `does not start with magic (${quote(this.magic)})`,
      longVarint: `has a varint of more than ${LONGEST_VARINT} bytes. Check prefix`,
      negative: `has a length of ${this.size - this.#field.adjustment}, which lengthAdjustment makes negative`,
      oversized: `announces ${this.size} bytes, more than maxFrameBytes (${this.#limit}). ${advice}`,
    }[fault];
    const message = `the frame at offset ${offset} ${problem}`;
    return fault === 'oversized'
      ? new ByteStreamError('LIMIT', 'splitLengthPrefixed', message, { offset, limit: this.#limit })
      : new ByteStreamError('INVALID_DATA', 'splitLengthPrefixed', message, { offset });
  }
}
