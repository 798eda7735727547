import {
  Z_DATA_ERROR,
  Z_NO_FLUSH,
  Z_STREAM_END,
  zlibInflate,
  zlibInflateInit2,
  zlibInflateReset,
  zlibInflateSetDictionary,
  ZStream,
} from 'pako';
import type { RawInflater } from '../types.js';
import { advance, RAW_WINDOW_BITS } from './zstream.js';

export function createRawInflater(dictionary: Uint8Array | undefined): RawInflater {
  const stream = new ZStream();
  let status = 0;
  const reset = (): void => {
    status = zlibInflateReset(stream);
    if (dictionary) zlibInflateSetDictionary(stream, dictionary);
  };
  zlibInflateInit2(stream, RAW_WINDOW_BITS);
  reset();
  return {
    inflate(input, output) {
      const progress = advance(stream, input, output, () => (status = zlibInflate(stream, Z_NO_FLUSH)));
      return status === Z_DATA_ERROR ? { ...progress, fault: stream.msg } : progress;
    },
    hasEnded: () => status === Z_STREAM_END,
    reset,
    close() {},
  };
}
