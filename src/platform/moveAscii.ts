const WORD = 8;
/** Above this, the cost of calling `copyWithin` no longer counts. */
const SHORT = 128;

/**
 * Moves `count` letters or digits toward the front of `bytes`, of which `words` is a view. They go as floats, the
 * widest word there is. Only a NaN could change on the way, and printable ASCII never spells one.
 */
export function moveAscii(bytes: Uint8Array, words: DataView, to: number, from: number, count: number): void {
  if (count < WORD || count > SHORT || from - to < WORD) return void bytes.copyWithin(to, from, from + count);
  const last = count - WORD;
  for (let at = 0; at < last; at += WORD) words.setFloat64(to + at, words.getFloat64(from + at, true), true);
  words.setFloat64(to + last, words.getFloat64(from + last, true), true);
}
