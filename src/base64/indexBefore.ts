import { indexOfByte } from '#platform';
import { view } from '../bytes/bytes.js';

/** Below this, a loop is done before a view has been made. */
const SHORT = 96;

/** The index of the first such byte from `at` on and before `end`, else `end`. */
export function indexBefore(bytes: Uint8Array, byte: number, at: number, end = bytes.length): number {
  if (end - at < SHORT) {
    while (at < end && bytes[at] !== byte) at++;
    return at;
  }
  const index = indexOfByte(view(bytes, 0, end), byte, at);
  return index < 0 ? end : index;
}
