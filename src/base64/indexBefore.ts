import { indexOfByte } from '#platform';

/** The index of the first such byte from `at` on and before `end`, else `end`. */
export function indexBefore(bytes: Uint8Array, byte: number, at: number, end = bytes.length): number {
  const index = indexOfByte(end < bytes.length ? bytes.subarray(0, end) : bytes, byte, at);
  return index < 0 ? end : index;
}
