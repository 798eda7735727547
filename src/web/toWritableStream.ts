import type { Observable } from 'rxjs';
import type { ByteChunk, OwnedBytes } from '../bytes/bytes.js';
import { ByteStreamError } from '../bytes/error.js';
import { ignore } from '../pacing/pull.js';
import type { BufferOptions } from '../pacing/sinkOptions.js';
import { type Target, type TargetEvents, writeAsSink } from '../pacing/writing.js';

export interface ToWritableStreamOptions extends BufferOptions {
  /** Close the target when the source completes. Default true. */
  end?: boolean;
  /** Unsubscribes, aborts the target and rejects with the signal's reason. */
  signal?: AbortSignal;
}

/** A stream's own measure may count chunks, and allow thousands of them. */
const MAX_UNFLUSHED_BYTES = 131_072;

export function webTarget(
  operator: string,
  stream: WritableStream<OwnedBytes>,
  end: boolean,
  events: TargetEvents,
): Target {
  if (stream.locked) throw new ByteStreamError('CLOSED', operator, 'the target is locked by another writer');
  const writer = stream.getWriter();
  let unflushed = 0;
  const closed = (): void =>
    events.failed(new ByteStreamError('CLOSED', operator, 'the target was closed before all was written'));
  // Closing it here settles `close()` first.
  writer.closed.then(closed, events.failed);
  // `ready` never settles at a high-water mark of 0, so an empty queue counts as room too.
  const hasRoom = (): boolean => unflushed === 0 || (unflushed < MAX_UNFLUSHED_BYTES && (writer.desiredSize ?? 0) > 0);
  const send = (chunk: Uint8Array): Promise<void> => {
    try {
      return writer.write(chunk as OwnedBytes);
    } catch (error) {
      // Node 20 throws for a closed stream. As a rejection it comes after `closed`, which tells it better.
      return Promise.reject(error as Error);
    }
  };
  return {
    write(chunk, written) {
      // The target may take the memory away.
      const { length } = chunk;
      unflushed += length;
      send(chunk).then(() => {
        unflushed -= length;
        written();
        if (hasRoom()) events.room();
      }, events.failed);
      return hasRoom();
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
  if (typeof target?.getWriter !== 'function') {
    throw new TypeError(`${operator}: the target must be a WritableStream. For a Node stream, use toOutputStream`);
  }
  const { end = true } = options;
  return writeAsSink(operator, source, options, (events) => webTarget(operator, target, end, events));
}
