import type { EventEmitter } from 'node:events';
import { ByteStreamError } from '../../bytes/error.js';
import { ignore } from '../../pacing/pull.js';

export function usedUpError(operator: string, cause?: unknown): ByteStreamError {
  const message =
    'the stream is closed or has been read. To subscribe again, pass a function that makes a new one, or use tee()';
  return new ByteStreamError('CLOSED', operator, message, { cause });
}

export function closedError(operator: string, cause?: unknown): ByteStreamError {
  return new ByteStreamError('CLOSED', operator, 'the target was closed before all was written', { cause });
}

export function truncatedError(operator: string, details?: { offset?: number; cause: unknown }): ByteStreamError {
  return new ByteStreamError('TRUNCATED', operator, 'the stream was closed before its end', details);
}

export function prematureClose(): Error {
  return Object.assign(new Error('Premature close'), { code: 'ERR_STREAM_PREMATURE_CLOSE' });
}

export function isPrematureClose(error: unknown): boolean {
  return (error as { code?: unknown } | undefined)?.code === 'ERR_STREAM_PREMATURE_CLOSE';
}

/** To a stream, a falsy error is no error, so it would close as if all were well. */
export function asStreamError(error: unknown): Error {
  return (error || new Error(`the source failed with ${String(error)}`)) as Error;
}

/** For a stream whose errors have been reported or no longer matter. With no listener they would end the process. */
export function ignoreErrors(stream: EventEmitter): void {
  stream.removeListener('error', ignore);
  stream.on('error', ignore);
}
