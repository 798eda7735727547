import type { Observable } from 'rxjs';
import { ByteQueue } from '../bytes/byteQueue.js';
import type { ByteChunk } from '../bytes/bytes.js';
import { DEFAULT_MAX_BUFFER_BYTES, MiB } from '../bytes/limits.js';
import { checkLimit } from '../bytes/options.js';
import { gather, type Gathering } from '../flow/collectBytes.js';
import { checkSource } from '../pacing/sinkOptions.js';
import { tooManyBytes } from '../slicing/limitBytes.js';

export interface CollectBlobOptions {
  /** The blob's media type. Default none. */
  type?: string;
  /** Default 256 MiB. */
  maxBytes?: number;
  signal?: AbortSignal;
}

/** Hands the bytes over in parts as they come, so that they are never held twice and a browser can put them on disk. */
export async function gatherBlob(source: Observable<ByteChunk>, gathering: Gathering, type?: string): Promise<Blob> {
  const parts: Blob[] = [];
  let queue = new ByteQueue();
  const closePart = (): void => {
    parts.push(new Blob([queue.copy(queue.length)]));
    queue = new ByteQueue();
  };
  await gather(source, gathering, (chunk) => {
    queue.push(chunk);
    if (queue.length >= MiB) closePart();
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
  return gatherBlob(source, { operator, limit, signal, tooLarge: () => tooManyBytes(operator, limit) }, type);
}
