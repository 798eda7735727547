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

const strictDecoders: Partial<Record<string, Decoder>> = {};

function decodeWhole(encoding: string, bytes: Uint8Array): string | undefined {
  const decoder = (strictDecoders[encoding] ??= createDecoder(encoding, true));
  try {
    // Browsers refuse to decode shared memory.
    return decoder.decode(bytes.buffer instanceof ArrayBuffer ? bytes : bytes.slice());
  } catch {
    return undefined;
  }
}

/** The text, or `undefined` unless the bytes are whole, valid UTF-8. */
export function decodeUtf8(bytes: Uint8Array): string | undefined {
  return decodeWhole('utf-8', bytes);
}

/** The text of an even count of bytes, or `undefined` if it has a lone surrogate. */
export function decodeUtf16(bytes: Uint8Array, littleEndian: boolean): string | undefined {
  return decodeWhole(littleEndian ? 'utf-16le' : 'utf-16be', bytes);
}

/** A place from `start` to `limit` up to which the bytes are whole, valid UTF-8. Only native code gains by looking. */
export const skipValidUtf8: (bytes: Uint8Array, start: number, limit: number) => number = (_, start) => start;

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

const LONE_SURROGATE = /\p{Surrogate}/u;

/** Writes text for which there is room, and gives the count of bytes, or -1 if it has a lone surrogate. */
export function writeUtf8(text: string, bytes: Uint8Array, at: number): number {
  return LONE_SURROGATE.test(text) ? -1 : utf8Encoder().encodeInto(text, bytes.subarray(at)).written;
}

/** As `writeUtf8`. */
export function writeUtf16(text: string, bytes: Uint8Array, at: number, littleEndian: boolean): number {
  if (LONE_SURROGATE.test(text)) return -1;
  const units = new DataView(bytes.buffer, bytes.byteOffset + at);
  for (let i = 0; i < text.length; i++) units.setUint16(i * 2, text.charCodeAt(i), littleEndian);
  return text.length * 2;
}
