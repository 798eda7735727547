import type { ByteQueue } from '../bytes/byteQueue.js';
import { ByteStreamError } from '../bytes/error.js';
import { DEFAULT_MAX_FRAME_BYTES } from '../bytes/limits.js';
import { checkChoice, checkFunction, checkLimit } from '../bytes/options.js';

/** What becomes of an unfinished frame at the end of the input. */
export type Remainder = 'emit' | 'error' | 'drop';

export interface FrameLimitOptions {
  /** Default 64 MiB. */
  maxFrameBytes?: number;
}

export function frameLimit(operator: string, { maxFrameBytes = DEFAULT_MAX_FRAME_BYTES }: FrameLimitOptions): number {
  return checkLimit(operator, 'maxFrameBytes', maxFrameBytes);
}

export type OnSkip = (error: ByteStreamError) => void;

export function checkOnSkip(operator: string, onSkip: OnSkip | undefined): OnSkip | undefined {
  if (onSkip !== undefined) checkFunction(operator, 'onSkip', onSkip);
  return onSkip;
}

export function checkRemainder(operator: string, remainder: Remainder): Remainder {
  return checkChoice(operator, 'remainder', remainder, ['emit', 'error', 'drop']);
}

export function cutFrame(operator: string, length: number, offset: number): ByteStreamError {
  const message = `the input ended ${length} bytes into a frame. remainder takes 'emit' or 'drop'`;
  return new ByteStreamError('TRUNCATED', operator, message, { offset });
}

export function* finishFrames(
  operator: string,
  partial: ByteQueue,
  remainder: Remainder,
  offset: number,
): Generator<Uint8Array, void> {
  if (partial.length === 0 || remainder === 'drop') return;
  if (remainder === 'error') throw cutFrame(operator, partial.length, offset);
  yield partial.takeAll();
}
