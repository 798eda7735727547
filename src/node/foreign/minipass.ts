import type { Adapter } from './adapter.js';

/** All of these are public. */
type Minipass = Record<'emittedEnd' | 'flowing' | 'paused' | 'objectMode', boolean> & { bufferLength: number };

export function isMinipass(stream: object): stream is Minipass {
  return 'emittedEnd' in stream;
}

export function minipassAdapter(stream: Minipass): Partial<Adapter> {
  return {
    objectMode: stream.objectMode,
    hasAllInput: () => stream.emittedEnd,
    // An empty one emits `end` even with no reader. It is then neither flowing nor paused.
    isUsedUp: () => stream.emittedEnd && (stream.flowing || stream.paused),
    buffered: () => stream.bufferLength,
  };
}
