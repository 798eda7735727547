const MODULUS = 65_521;
/** The most bytes after which both sums still fit a signed 32-bit integer. */
const BLOCK = 3800;

/** Neither Node nor browsers expose a native one. */
export function adler32(bytes: Uint8Array, previous: number): number {
  let low = previous & 0xffff;
  let high = previous >>> 16;
  for (let at = 0; at < bytes.length;) {
    const end = Math.min(at + BLOCK, bytes.length);
    for (; at + 4 <= end; at += 4) {
      const a = (low + bytes[at]) | 0;
      const b = (a + bytes[at + 1]) | 0;
      const c = (b + bytes[at + 2]) | 0;
      low = (c + bytes[at + 3]) | 0;
      high = (high + a + b + c + low) | 0;
    }
    for (; at < end; at++) {
      low = (low + bytes[at]) | 0;
      high = (high + low) | 0;
    }
    low %= MODULUS;
    high %= MODULUS;
  }
  return ((high << 16) | low) >>> 0;
}
