export { crc32 } from 'node:zlib';
export * from './base64.js';
export { allocate, asciiLength, indexOfByte } from './scan.js';
export * from './text.js';
export { createRawDeflater, createRawInflater } from './zlib.js';
