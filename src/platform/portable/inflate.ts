import {
  Z_BLOCK,
  Z_DATA_ERROR,
  Z_NO_FLUSH,
  Z_STREAM_END,
  zlibInflate,
  zlibInflateInit2,
  zlibInflateReset,
  zlibInflateSetDictionary,
  ZStream,
} from 'pako';
import type { CreateRawInflater } from '../types.js';
import { advance, RAW_WINDOW_BITS } from './zstream.js';

export const createRawInflater: CreateRawInflater = (dictionary) => {
  const stream = new ZStream();
  let status = 0;
  const reset = (): void => {
    status = zlibInflateReset(stream);
    if (dictionary) zlibInflateSetDictionary(stream, dictionary);
  };
  zlibInflateInit2(stream, RAW_WINDOW_BITS);
  reset();
  return {
    inflate(input, output, oneBlock) {
      const flush = oneBlock ? Z_BLOCK : Z_NO_FLUSH;
      const progress = advance(stream, input, output, () => (status = zlibInflate(stream, flush)));
      return status === Z_DATA_ERROR ? { ...progress, fault: stream.msg } : progress;
    },
    hasEnded: () => status === Z_STREAM_END,
    reset,
    close() {},
  };
};
