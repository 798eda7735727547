import { isObservable } from 'rxjs';
import { DEFAULT_MAX_BUFFER_BYTES } from '../bytes/limits.js';
import { checkLimit } from '../bytes/options.js';

export interface BufferOptions {
  /** How many bytes may queue when the source cannot pause, before `OVERFLOW`. Default 256 MiB. */
  maxBufferBytes?: number;
}

export function checkSource(operator: string, source: unknown): void {
  if (!isObservable(source)) throw new TypeError(`${operator}: the source must be an Observable`);
}

export function bufferLimit(operator: string, { maxBufferBytes = DEFAULT_MAX_BUFFER_BYTES }: BufferOptions): number {
  return checkLimit(operator, 'maxBufferBytes', maxBufferBytes);
}

/** A stage with no limit of its own takes that of whoever holds it. */
export function stageLimit(operator: string, options: BufferOptions): number | undefined {
  return options.maxBufferBytes === undefined ? undefined : bufferLimit(operator, options);
}
