import { Z_DEFAULT_STRATEGY, zlibDeflate, zlibDeflateInit2, ZStream } from 'pako';
import type { RawDeflater } from '../types.js';
import { advance, RAW_WINDOW_BITS } from './zstream.js';

// A file shared with the inflating code would put pako's encoder into bundles that only inflate.
const DEFLATE_METHOD = 8;
const MEMORY_LEVEL = 8;

export function createRawDeflater(level: number): RawDeflater {
  const stream = new ZStream();
  zlibDeflateInit2(stream, level, DEFLATE_METHOD, RAW_WINDOW_BITS, MEMORY_LEVEL, Z_DEFAULT_STRATEGY);
  return {
    deflate: (input, output, flush) => advance(stream, input, output, () => zlibDeflate(stream, flush)),
    close() {},
  };
}
