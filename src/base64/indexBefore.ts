import { indexOfByte } from '#platform';
import { view } from '../bytes/bytes.js';

/** The index of the first such byte from `at` on and before `end`, else `end`. */
export function indexBefore(bytes: Uint8Array, byte: number, at: number, end = bytes.length): number {
  const index = indexOfByte(view(bytes, 0, end), byte, at);
  return index < 0 ? end : index;
}
