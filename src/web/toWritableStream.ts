import type { Observable } from 'rxjs';
import type { ByteChunk, OwnedBytes } from '../bytes/bytes.js';
import { ByteStreamError } from '../bytes/error.js';
import { ignore } from '../pacing/pull.js';
import { bufferLimit, type BufferOptions, checkSource } from '../pacing/sinkOptions.js';
import { type Target, type TargetEvents, writeAll } from '../pacing/writing.js';

export interface ToWritableStreamOptions extends BufferOptions {
  /** Close the target when the source completes. Default true. */
  end?: boolean;
  /** Unsubscribes, aborts the target and rejects with the signal's reason. */
  signal?: AbortSignal;
}

export function webTarget(
  operator: string,
  stream: WritableStream<OwnedBytes>,
  end: boolean,
  events: TargetEvents,
): Target {
  if (stream.locked) throw new ByteStreamError('CLOSED', operator, 'the target is locked by another writer');
  const writer = stream.getWriter();
  writer.closed.catch(events.failed);
  return {
    write(chunk, written) {
      const flushed = writer.write(chunk as OwnedBytes).then(written, events.failed);
      if ((writer.desiredSize ?? 0) > 0) return true;
      // `ready` never settles at a high-water mark of 0, so a flushed write counts as room too.
      void flushed.then(events.room);
      return false;
    },
    end: end ? () => void writer.close().then(events.finished, events.failed) : undefined,
    abort: (error) => void writer.abort(error).catch(ignore),
    release: () => writer.releaseLock(),
  };
}

/**
 * Writes the source to a web `WritableStream` at its pace, and resolves with the byte count once all is flushed.
 *
 * On a source error it flushes the bytes before it, aborts the target and rejects.
 *
 * @example
 * await toWritableStream(source$, await fileHandle.createWritable());
 */
export function toWritableStream(
  source: Observable<ByteChunk>,
  target: WritableStream<OwnedBytes>,
  options: ToWritableStreamOptions = {},
): Promise<number> {
  const operator = 'toWritableStream';
  checkSource(operator, source);
  if (typeof target?.getWriter !== 'function') {
    throw new TypeError(`${operator}: the target must be a WritableStream. For a Node stream, use toOutputStream`);
  }
  const { end = true, signal } = options;
  const maxBufferBytes = bufferLimit(operator, options);
  return writeAll(source, {
    operator,
    maxBufferBytes,
    signal,
    open: (events) => webTarget(operator, target, end, events),
  });
}
