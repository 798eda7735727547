import { decodeUtf8 } from './text.js';

interface Base64Methods {
  setFromBase64?(text: string): { written: number };
}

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

/** Encodes whole groups of three bytes, and a shorter last group without padding. */
export function encodeBase64Groups(bytes: Uint8Array, alphabet: 'base64' | 'base64url'): Uint8Array {
  const digits = BASE64_LETTERS + (alphabet === 'base64' ? '+/' : '-_');
  const output = new Uint8Array(Math.ceil(bytes.length / 3) * 4);
  for (let at = 0, end = 0; at < bytes.length; at += 3) {
    const group = (bytes[at] << 16) | (bytes[at + 1] << 8) | bytes[at + 2];
    for (let shift = 18; shift >= 0; shift -= 6) output[end++] = digits.charCodeAt((group >> shift) & 63);
  }
  return output.subarray(0, Math.ceil((bytes.length * 4) / 3));
}
