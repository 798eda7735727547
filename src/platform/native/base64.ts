import { allocate, asBuffer } from './scan.js';

export function decodeBase64Run(digits: Uint8Array, output: Uint8Array): number {
  return asBuffer(output).write(asBuffer(digits).toString('latin1'), 'base64');
}

export function encodeBase64Groups(bytes: Uint8Array, alphabet: 'base64' | 'base64url'): Uint8Array {
  const output = allocate(Math.ceil((bytes.length * 4) / 3));
  asBuffer(output).write(asBuffer(bytes).toString(alphabet), 'latin1');
  return output;
}
