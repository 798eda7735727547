import type { Flush, InflateProgress } from '../types.js';

interface ZlibInternals {
  _writeState?: Uint32Array;
  _handle?: {
    onerror: (message: string) => void;
    reset(): void;
    writeSync?(
      flush: Flush,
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
  run(input: Uint8Array, output: Uint8Array, flush: Flush): InflateProgress;
  reset(): void;
  close(): void;
}

/**
 * Node has no public zlib call that is both incremental and synchronous, so this drives the handle inside a zlib
 * stream, as its own `inflateSync` does. Gives `undefined` on a runtime that is built differently.
 */
export function zlibHandle(stream: { close(): void }): ZlibHandle | undefined {
  const { _handle: handle, _writeState: state } = stream as ZlibInternals;
  const write = handle?.writeSync?.bind(handle);
  if (!handle || !state || !write) {
    stream.close();
    return undefined;
  }
  let fault: string | undefined;
  handle.onerror = (message) => (fault = message);
  return {
    run(input, output, flush) {
      write(flush, input, 0, input.length, output, 0, output.length);
      if (fault !== undefined) return { read: 0, written: 0, fault };
      return { read: input.length - state[1], written: output.length - state[0] };
    },
    reset: () => handle.reset(),
    close: () => stream.close(),
  };
}
