import type { ZStream } from 'pako';
import type { Progress } from '../types.js';

/** zlib's way to ask for a 32 KiB window and no wrapper. */
export const RAW_WINDOW_BITS = -15;

/** Points a pako stream at the two buffers, runs `step`, and says how far it got. */
export function advance(stream: ZStream, input: Uint8Array, output: Uint8Array, step: () => unknown): Progress {
  stream.input = input;
  stream.next_in = 0;
  stream.avail_in = input.length;
  stream.output = output as ZStream['output'];
  stream.next_out = 0;
  stream.avail_out = output.length;
  step();
  return { read: stream.next_in, written: stream.next_out };
}
