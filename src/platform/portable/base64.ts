import { utf8 } from '../../bytes/bytes.js';
import { decodeUtf8 } from './text.js';

interface Base64Methods {
  setFromBase64?(text: string): { written: number };
}

export type Alphabet = 'base64' | 'base64url';

export const BASE64_LETTERS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789';

/**
 * Decodes base64 and white space in bulk, and returns the count written. Any other byte makes the count fall short
 * of what the digits should give, as does a runtime with no bulk decoder.
 */
export function decodeBase64Run(text: Uint8Array, start: number, end: number, output: Uint8Array, at: number): number {
  const target: Base64Methods & Uint8Array = output.subarray(at);
  if (!target.setFromBase64) return 0;
  try {
    return target.setFromBase64(decodeUtf8(text.subarray(start, end)) ?? '').written;
  } catch {
    return 0;
  }
}

const digitTables: Partial<Record<Alphabet, Uint8Array>> = {};

/** Encodes whole groups of three bytes, and a shorter last group without padding. Returns the count written. */
export function encodeBase64Into(bytes: Uint8Array, alphabet: Alphabet, output: Uint8Array, at: number): number {
  const digits = (digitTables[alphabet] ??= utf8(BASE64_LETTERS + (alphabet === 'base64' ? '+/' : '-_')));
  const { length } = bytes;
  let from = 0;
  let end = at;
  for (; from + 3 <= length; from += 3) {
    const group = (bytes[from] << 16) | (bytes[from + 1] << 8) | bytes[from + 2];
    output[end++] = digits[group >> 18];
    output[end++] = digits[(group >> 12) & 63];
    output[end++] = digits[(group >> 6) & 63];
    output[end++] = digits[group & 63];
  }
  if (from < length) {
    const group = (bytes[from] << 16) | ((bytes[from + 1] ?? 0) << 8);
    for (let shift = 18; from <= length; from++, shift -= 6) output[end++] = digits[(group >> shift) & 63];
  }
  return end - at;
}
