import type { Observable } from 'rxjs';
import { ByteQueue } from '../bytes/byteQueue.js';
import type { ByteChunk } from '../bytes/bytes.js';
import { DEFAULT_MAX_BUFFER_BYTES, MiB } from '../bytes/limits.js';
import { checkLimit } from '../bytes/options.js';
import { ignore } from '../pacing/pull.js';
import { checkSource } from '../pacing/sinkOptions.js';
import { writeAll } from '../pacing/writing.js';
import { tooManyBytes } from '../slicing/limitBytes.js';

export interface CollectBlobOptions {
  /** The blob's media type. Default none. */
  type?: string;
  /** Default 256 MiB. */
  maxBytes?: number;
  signal?: AbortSignal;
}

interface Gathering {
  operator: string;
  type?: string | undefined;
  limit: number;
  /** The error for more than `limit` bytes. */
  tooLarge: () => Error;
  signal?: AbortSignal | undefined;
}

/** Hands the bytes over in parts as they come, so that they are never held twice and a browser can put them on disk. */
export async function gatherBlob(source: Observable<ByteChunk>, gathering: Gathering): Promise<Blob> {
  const { operator, type, limit, tooLarge, signal } = gathering;
  const parts: Blob[] = [];
  let queue = new ByteQueue();
  let size = 0;
  const closePart = (): void => {
    parts.push(new Blob([queue.copy(queue.length)]));
    queue = new ByteQueue();
  };
  await writeAll(source, {
    operator,
    maxBufferBytes: undefined,
    signal,
    open: ({ failed }) => ({
      write(chunk, written) {
        if ((size += chunk.length) > limit) failed(tooLarge());
        else queue.push(chunk);
        if (queue.length >= MiB) closePart();
        written();
        return true;
      },
      end: undefined,
      abort: ignore,
      release: ignore,
    }),
  });
  closePart();
  return new Blob(parts, { type });
}

/**
 * Resolves with all the source's bytes as a `Blob`.
 *
 * @example
 * link.href = URL.createObjectURL(await collectBlob(pdf$, { type: 'application/pdf' }));
 */
export function collectBlob(source: Observable<ByteChunk>, options: CollectBlobOptions = {}): Promise<Blob> {
  const operator = 'collectBlob';
  checkSource(operator, source);
  const { type, signal } = options;
  if (type !== undefined && typeof type !== 'string') throw new TypeError(`${operator}: type must be a string`);
  const limit = checkLimit(operator, 'maxBytes', options.maxBytes ?? DEFAULT_MAX_BUFFER_BYTES);
  return gatherBlob(source, { operator, type, limit, signal, tooLarge: () => tooManyBytes(operator, limit) });
}
