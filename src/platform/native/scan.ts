import { Buffer, isAscii } from 'node:buffer';
import * as portable from '../portable/scan.js';

/** Below this, a loop is done before a native call has started. */
const SHORT = 16;
/** `Buffer#indexOf` reports positions as 32-bit integers. */
const LONGEST_NATIVE_SEARCH = 0x7fffffff;

const { indexOf: nativeIndexOf } = Buffer.prototype as { indexOf: (byte: number, from: number) => number };

export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function allocate(size: number): Uint8Array {
  return new Uint8Array(Buffer.allocUnsafeSlow(size).buffer, 0, size);
}

export function indexOfByte(bytes: Uint8Array, byte: number, from: number): number {
  const near = Math.min(from + SHORT, bytes.length);
  for (let at = from; at < near; at++) if (bytes[at] === byte) return at;
  if (near === bytes.length) return -1;
  if (bytes.length > LONGEST_NATIVE_SEARCH) return portable.indexOfByte(bytes, byte, near);
  return nativeIndexOf.call(bytes, byte, near);
}

export function asciiLength(bytes: Uint8Array): number {
  return bytes.length > SHORT && isAscii(bytes) ? bytes.length : portable.asciiLength(bytes);
}
