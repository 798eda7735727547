import type { Decoder } from '../types.js';

/** What windows-1252 has at 0x80 to 0x9f. */
const WINDOWS_1252_C1 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** Throws a `RangeError` for an unknown label. */
export function createDecoder(label: string, fatal: boolean): Decoder {
  const decoder = new TextDecoder(label, { fatal, ignoreBOM: true });
  if (decoder.encoding !== 'windows-1252') return decoder;
  // Node 20, where jsdom tests run this code, reads those bytes as Latin-1.
  return {
    encoding: decoder.encoding,
    decode: (bytes) =>
      decoder.decode(bytes).replace(/[\x80-\x9f]/g, (control) => WINDOWS_1252_C1[control.charCodeAt(0) - 0x80]),
  };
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
