import { createDeflateRaw, createInflateRaw, type DeflateRaw, type InflateRaw } from 'node:zlib';
import type { Flush, InflateProgress } from '../types.js';
import type { BLOCK } from '../zlibConstants.js';

interface ZlibInternals {
  _writeState?: Uint32Array;
  _handle?: {
    onerror: (message: string) => void;
    reset(): void;
    writeSync?(
      flush: Flush | typeof BLOCK,
      input: Uint8Array,
      inputStart: number,
      inputLength: number,
      output: Uint8Array,
      outputStart: number,
      outputLength: number,
    ): void;
  };
}

export interface ZlibHandle {
  /** After a fault, Node does not say how far it got. */
  run(input: Uint8Array, output: Uint8Array, flush: Flush | typeof BLOCK): InflateProgress;
  hasFailed(): boolean;
  reset(): void;
  close(): void;
}

/** The stream's own output buffer is never used, so it is as small as Node allows. */
const chunkSize = 64;

/**
 * Node has no public zlib call that is both incremental and synchronous, so this drives the handle inside a zlib
 * stream, as its own `inflateSync` does. Gives `undefined` on a runtime that is built differently.
 */
function handleOf(stream: InflateRaw | DeflateRaw): ZlibHandle | undefined {
  const { _handle: handle, _writeState: state } = stream as ZlibInternals;
  const write = handle?.writeSync?.bind(handle);
  if (!handle || !state || !write) {
    stream.close();
    return undefined;
  }
  let fault: string | undefined;
  handle.onerror = (message) => (fault = message);
  // A runtime that reports faults here instead must fail the check of its handle, not end the process.
  stream.on('error', () => {});
  return {
    run(input, output, flush) {
      write(flush, input, 0, input.length, output, 0, output.length);
      if (fault !== undefined) return { read: 0, written: 0, fault };
      return { read: input.length - state[1], written: output.length - state[0] };
    },
    hasFailed: () => fault !== undefined,
    reset: () => handle.reset(),
    close: () => stream.close(),
  };
}

export function openInflateHandle(dictionary: Uint8Array | undefined): ZlibHandle | undefined {
  return handleOf(createInflateRaw(dictionary ? { chunkSize, dictionary } : { chunkSize }));
}

export function openDeflateHandle(level: number): ZlibHandle | undefined {
  return handleOf(createDeflateRaw({ chunkSize, level }));
}
