export { crc32 } from 'node:zlib';
export { decodeBase64Run, encodeBase64Groups } from './base64.js';
export { allocate, asciiLength, indexOfByte } from './scan.js';
export { createDecoder, decodeUtf8, utf8Length } from './text.js';
export { createRawDeflater, createRawInflater } from './zlib.js';
