export { type ByteOrder, ByteReader, type ByteReaderOptions } from './ByteReader.js';
export { readWith } from './readWith.js';
