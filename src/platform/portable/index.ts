// `#platform` is this file, or its twin in ../native under the `node` export condition.
export { decodeBase64Run, encodeBase64Groups } from './base64.js';
export { crc32 } from './crc32.js';
export { createRawDeflater } from './deflate.js';
export { createRawInflater } from './inflate.js';
export { allocate, asciiLength, indexOfByte } from './scan.js';
export { createDecoder, decodeUtf8, utf8Length } from './text.js';
