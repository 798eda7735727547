import { createDeflateRaw, createInflateRaw } from 'node:zlib';
import { ByteQueue } from '../../bytes/byteQueue.js';
import { EMPTY } from '../../bytes/bytes.js';
import { DEFAULT_CHUNK_SIZE, MiB } from '../../bytes/limits.js';
import { createRawDeflater as createPortableDeflater } from '../portable/deflate.js';
import { createRawInflater as createPortableInflater } from '../portable/inflate.js';
import type { RawDeflater, RawInflater } from '../types.js';
import { zlibHandle } from './zlibHandle.js';

const NO_FLUSH = 0;
const FINISH = 4;
/** The stream's own output buffer is never used, so it is as small as Node allows. */
const chunkSize = 64;
/** How much of a stream's input is kept to find the good output before a fault. */
const REPLAY_BYTES = MiB;

/** A portable inflater in the state that `history` leads to. */
function replay(history: ByteQueue, produced: number, dictionary: Uint8Array | undefined): RawInflater {
  const inflater = createPortableInflater(dictionary);
  const discarded = new Uint8Array(DEFAULT_CHUNK_SIZE);
  let input = history.takeAll();
  let progress;
  do {
    progress = inflater.inflate(input, discarded.subarray(0, Math.min(produced, discarded.length)));
    input = input.subarray(progress.read);
    produced -= progress.written;
  } while (progress.read > 0 || progress.written > 0);
  return inflater;
}

export function createRawInflater(dictionary: Uint8Array | undefined): RawInflater {
  const handle = zlibHandle(createInflateRaw(dictionary ? { chunkSize, dictionary } : { chunkSize }));
  if (!handle) return createPortableInflater(dictionary);
  let history: ByteQueue | undefined = new ByteQueue();
  let produced = 0;
  return {
    inflate(input, output) {
      const progress = handle.run(input, output, NO_FLUSH);
      if (!history) return progress;
      // Node hides how much a failing call wrote. pako tells, so it repeats that call.
      if (progress.fault)
        return { fault: progress.fault, ...replay(history, produced, dictionary).inflate(input, output) };
      produced += progress.written;
      if (history.length + progress.read > REPLAY_BYTES) history = undefined;
      else history.push(input.subarray(0, progress.read));
      return progress;
    },
    hasEnded: () => handle.run(EMPTY, new Uint8Array(1), FINISH).fault === undefined,
    reset() {
      handle.reset();
      history = new ByteQueue();
      produced = 0;
    },
    close: () => handle.close(),
  };
}

export function createRawDeflater(level: number): RawDeflater {
  const handle = zlibHandle(createDeflateRaw({ chunkSize, level }));
  if (!handle) return createPortableDeflater(level);
  return {
    deflate(input, output, flush) {
      const progress = handle.run(input, output, flush);
      if (progress.fault) throw new Error(`zlib failed: ${progress.fault}`);
      return progress;
    },
    close: () => handle.close(),
  };
}
