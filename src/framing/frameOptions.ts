import type { ByteQueue } from '../bytes/byteQueue.js';
import { ByteStreamError } from '../bytes/error.js';
import { DEFAULT_MAX_FRAME_BYTES } from '../bytes/limits.js';
import { checkChoice, checkLimit } from '../bytes/options.js';

/** What becomes of an unfinished frame at the end of the input. */
export type Remainder = 'emit' | 'error' | 'drop';

export interface FrameLimitOptions {
  /** Default 64 MiB. */
  maxFrameBytes?: number;
}

export function frameLimit(operator: string, { maxFrameBytes = DEFAULT_MAX_FRAME_BYTES }: FrameLimitOptions): number {
  return checkLimit(operator, 'maxFrameBytes', maxFrameBytes);
}

export function checkRemainder(operator: string, remainder: Remainder): Remainder {
  return checkChoice(operator, 'remainder', remainder, ['emit', 'error', 'drop']);
}

export function* finishFrames(
  operator: string,
  partial: ByteQueue,
  remainder: Remainder,
  offset: number,
): Generator<Uint8Array, void> {
  if (partial.length === 0 || remainder === 'drop') return;
  if (remainder === 'error') {
    const message = `the input ended ${partial.length} bytes into a frame. remainder takes 'emit' or 'drop'`;
    throw new ByteStreamError('TRUNCATED', operator, message, { offset });
  }
  yield partial.takeAll();
}
