export { decodeBase64, type DecodeBase64Options } from './decodeBase64.js';
export { decodeHex } from './decodeHex.js';
export { encodeBase64, type EncodeBase64Options } from './encodeBase64.js';
export { encodeHex } from './encodeHex.js';
