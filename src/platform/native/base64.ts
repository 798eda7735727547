import { allocate, asBuffer } from './scan.js';

export function decodeBase64Run(text: Uint8Array, start: number, end: number, output: Uint8Array, at: number): number {
  return asBuffer(output).write(asBuffer(text).toString('latin1', start, end), at, 'base64');
}

export function encodeBase64Groups(bytes: Uint8Array, alphabet: 'base64' | 'base64url'): Uint8Array {
  const output = allocate(Math.ceil((bytes.length * 4) / 3));
  asBuffer(output).write(asBuffer(bytes).toString(alphabet), 'latin1');
  return output;
}
