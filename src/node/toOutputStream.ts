import type { Writable } from 'node:stream';
import type { Observable } from 'rxjs';
import type { ByteChunk } from '../bytes/bytes.js';
import type { BufferOptions } from '../pacing/sinkOptions.js';
import { writeAsSink } from '../pacing/writing.js';
import { isStandardStream, nodeTarget } from './streams/nodeTarget.js';
import { isWritable, type WritableLike } from './streams/shapes.js';

export interface ToOutputStreamOptions extends BufferOptions {
  /** End the target when the source completes. Default true, but false for stdout and stderr. */
  end?: boolean;
  /** Unsubscribes, destroys the target and rejects with the signal's reason. */
  signal?: AbortSignal;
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
  target: Writable | WritableLike,
  options: ToOutputStreamOptions = {},
): Promise<number> {
  const operator = 'toOutputStream';
  if (!isWritable(target))
    throw new TypeError(`${operator}: the target must be a Writable. For a web stream, use toWritableStream`);
  const { end = !isStandardStream(target) } = options;
  return writeAsSink(operator, source, options, (events) => nodeTarget(operator, target, end, events));
}
