/** Memory that the caller writes before it shows any of it. */
export function allocate(size: number): Uint8Array {
  return new Uint8Array(size);
}

export function indexOfByte(bytes: Uint8Array, byte: number, from: number): number {
  return bytes.indexOf(byte, from);
}

/** How many leading bytes are below 0x80. */
export function asciiLength(bytes: Uint8Array): number {
  let at = 0;
  if (bytes.length >= 64) {
    const words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    while (at + 8 <= bytes.length && ((words.getInt32(at, true) | words.getInt32(at + 4, true)) & 0x80808080) === 0) {
      at += 8;
    }
  }
  while (at < bytes.length && bytes[at] < 0x80) at++;
  return at;
}
