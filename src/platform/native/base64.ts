import * as portable from '../portable/base64.js';
import { asBuffer } from './scan.js';

/** Below this, a loop is done before the native calls have started. */
const SHORT = 48;

export function decodeBase64Run(text: Uint8Array, start: number, end: number, output: Uint8Array, at: number): number {
  return asBuffer(output).write(asBuffer(text).toString('latin1', start, end), at, 'base64');
}

export function encodeBase64Into(
  bytes: Uint8Array,
  alphabet: portable.Alphabet,
  output: Uint8Array,
  at: number,
): number {
  if (bytes.length < SHORT) return portable.encodeBase64Into(bytes, alphabet, output, at);
  const length = Math.ceil((bytes.length * 4) / 3);
  return asBuffer(output).write(asBuffer(bytes).toString(alphabet), at, length, 'latin1');
}
