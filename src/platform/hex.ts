// Table look-ups on whole words. Both platforms use them, since the native codecs must go through a string.
import { dataView } from '../bytes/dataView.js';

const DIGITS = '0123456789abcdefABCDEF';
const valueAt = (index: number): number => (index < 16 ? index : index - 6);
/** Two ASCII digits as a little-endian 16-bit number. */
const pairOf = (high: number, low: number): number => DIGITS.charCodeAt(high) | (DIGITS.charCodeAt(low) << 8);

let pairOfByte: Uint16Array | undefined;
let byteOfPair: Int16Array | undefined;

function encodingTable(): Uint16Array {
  return Uint16Array.from({ length: 256 }, (_, byte) => pairOf(byte >> 4, byte & 15));
}

/** -1 for a pair that is not two digits. */
function decodingTable(): Int16Array {
  const table = new Int16Array(65_536).fill(-1);
  for (let high = 0; high < DIGITS.length; high++) {
    for (let low = 0; low < DIGITS.length; low++) table[pairOf(high, low)] = (valueAt(high) << 4) | valueAt(low);
  }
  return table;
}

/** Writes two lower-case digits for each byte. */
export function encodeHexInto(bytes: Uint8Array, digits: Uint8Array): void {
  const pairs = (pairOfByte ??= encodingTable());
  const input = dataView(bytes);
  const output = dataView(digits);
  const { length } = bytes;
  let at = 0;
  for (; at + 4 <= length; at += 4) {
    const word = input.getInt32(at, true);
    output.setInt32(2 * at, pairs[word & 255] | (pairs[(word >> 8) & 255] << 16), true);
    output.setInt32(2 * at + 4, pairs[(word >> 16) & 255] | (pairs[word >>> 24] << 16), true);
  }
  for (; at < length; at++) output.setUint16(2 * at, pairs[bytes[at]], true);
}

/** Decodes groups of eight digits, up to the first that holds anything else, and returns the count of bytes written. */
export function decodeHexRun(text: DataView, start: number, end: number, output: DataView, at: number): number {
  const bytes = (byteOfPair ??= decodingTable());
  let count = 0;
  for (; start + 8 <= end; start += 8, count += 4) {
    const first = text.getInt32(start, true);
    const second = text.getInt32(start + 4, true);
    const a = bytes[first & 0xffff];
    const b = bytes[first >>> 16];
    const c = bytes[second & 0xffff];
    const d = bytes[second >>> 16];
    if ((a | b | c | d) < 0) break;
    output.setInt32(at + count, a | (b << 8) | (c << 16) | (d << 24), true);
  }
  return count;
}
