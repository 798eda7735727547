import { finished, type Writable } from 'node:stream';
import type { Observable } from 'rxjs';
import type { ByteChunk } from '../bytes/bytes.js';
import { ByteStreamError } from '../bytes/error.js';
import { ignore } from '../pacing/pull.js';
import { bufferLimit, type BufferOptions, checkSource } from '../pacing/sinkOptions.js';
import { type Target, type TargetEvents, writeAll } from '../pacing/writing.js';
import { asStreamError, isPrematureClose, isWritable } from './streams.js';

export interface ToOutputStreamOptions extends BufferOptions {
  /** End the target when the source completes. Default true, but false for stdout and stderr. */
  end?: boolean;
  /** Unsubscribes, destroys the target and rejects with the signal's reason. */
  signal?: AbortSignal;
}

export function isStandardStream(stream: Writable): boolean {
  const { fd } = stream as { fd?: unknown };
  // Reading `process.stdout` creates it, so the descriptor is looked at first.
  return (fd === 1 || fd === 2) && (stream === process.stdout || stream === process.stderr);
}

export function nodeTarget(operator: string, stream: Writable, end: boolean, events: TargetEvents): Target {
  let ending = false;
  let aborted = false;
  const closed = (cause?: unknown): void =>
    events.failed(new ByteStreamError('CLOSED', operator, 'the target was closed before all was written', { cause }));
  const onFailure = (error: unknown): void => {
    const code = (error as { code?: unknown }).code;
    if (isPrematureClose(error) || code === 'ERR_STREAM_DESTROYED' || code === 'ERR_STREAM_WRITE_AFTER_END')
      closed(error);
    else events.failed(error);
  };
  const stopWatching = finished(stream, { readable: false }, (error) => {
    if (error) onFailure(error);
    else if (ending) events.finished();
    else closed();
  });
  stream.on('drain', events.room);

  return {
    write: (chunk, written) => stream.write(chunk, (error) => (error ? onFailure(stream.errored ?? error) : written())),
    end: !end
      ? undefined
      : () => {
          ending = true;
          stream.end();
        },
    abort(error) {
      aborted = true;
      if (!isStandardStream(stream)) stream.destroy(asStreamError(error));
    },
    release() {
      stopWatching();
      stream.off('drain', events.room);
      // The promise has the error. Unheard on the stream, it would also end the process.
      if (aborted && !stream.listeners('error').includes(ignore)) stream.on('error', ignore);
    },
  };
}

/**
 * Writes the source to a Node `Writable` at its pace, and resolves with the byte count once all is flushed.
 *
 * On a source error it flushes the bytes before it, destroys the target and rejects.
 *
 * @example
 * const bytes = await toOutputStream(source$, createWriteStream(path));
 */
export function toOutputStream(
  source: Observable<ByteChunk>,
  target: Writable,
  options: ToOutputStreamOptions = {},
): Promise<number> {
  const operator = 'toOutputStream';
  checkSource(operator, source);
  if (!isWritable(target))
    throw new TypeError(`${operator}: the target must be a Writable. For a web stream, use toWritableStream`);
  const { end = !isStandardStream(target), signal } = options;
  const maxBufferBytes = bufferLimit(operator, options);
  return writeAll(source, {
    operator,
    maxBufferBytes,
    signal,
    open: (events) => nodeTarget(operator, target, end, events),
  });
}
