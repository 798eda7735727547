import { utf8Encoder } from '../../bytes/bytes.js';
import type { Decoder } from '../types.js';

/** Throws a `RangeError` for an unknown label. */
export function createDecoder(label: string, fatal: boolean): Decoder {
  const decoder = new TextDecoder(label, { fatal, ignoreBOM: true });
  if (decoder.encoding !== 'windows-1252') return decoder;
  // Unless it streams, the decoder of Node 20 and 22, where jsdom tests run this code, drops a first 0xff.
  // That of Node 20 also reads 0x80 to 0x9f as Latin-1.
  return { encoding: decoder.encoding, decode: (bytes) => decoder.decode(bytes, { stream: true }) };
}

let strictUtf8: Decoder | undefined;

/** The text, or `undefined` unless the bytes are whole, valid UTF-8. */
export function decodeUtf8(bytes: Uint8Array): string | undefined {
  strictUtf8 ??= createDecoder('utf-8', true);
  try {
    // Browsers refuse to decode shared memory.
    return strictUtf8.decode(bytes.buffer instanceof ArrayBuffer ? bytes : bytes.slice());
  } catch {
    return undefined;
  }
}

export function utf8Length(text: string): number {
  let length = text.length;
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    if (unit < 0x80) continue;
    length += unit < 0x800 ? 1 : 2;
    if (unit >> 10 === 0x36 && text.charCodeAt(i + 1) >> 10 === 0x37) i++;
  }
  return length;
}

/** Whether the text has no lone surrogate. */
export function isWellFormed(text: string): boolean {
  return !/\p{Surrogate}/u.test(text);
}

/** Writes text for which there is room, and gives the count of bytes. */
export function writeUtf8(text: string, bytes: Uint8Array, at: number): number {
  return utf8Encoder().encodeInto(text, bytes.subarray(at)).written;
}

/** As `writeUtf8`. */
export function writeUtf16(text: string, bytes: Uint8Array, at: number, littleEndian: boolean): number {
  const units = new DataView(bytes.buffer, bytes.byteOffset + at);
  for (let i = 0; i < text.length; i++) units.setUint16(i * 2, text.charCodeAt(i), littleEndian);
  return text.length * 2;
}
