import type { Observable } from 'rxjs';
import { acceptBytes } from '../bytes/accept.js';
import { ByteQueue } from '../bytes/byteQueue.js';
import type { ByteChunk, OwnedBytes } from '../bytes/bytes.js';
import { DEFAULT_MAX_BUFFER_BYTES } from '../bytes/limits.js';
import { checkLimit } from '../bytes/options.js';
import { onAbort } from '../pacing/abort.js';
import { Intake } from '../pacing/intake.js';
import { ignore } from '../pacing/pull.js';
import { checkSource } from '../pacing/sinkOptions.js';
import { tooManyBytes } from '../slicing/limitBytes.js';

export interface CollectBytesOptions {
  /** Default 256 MiB. */
  maxBytes?: number;
  signal?: AbortSignal;
}

/**
 * Resolves with all the source's bytes in one new array.
 *
 * @example
 * const blob = new Blob([await collectBytes(source$)]);
 */
export function collectBytes(source: Observable<ByteChunk>, options: CollectBytesOptions = {}): Promise<OwnedBytes> {
  const operator = 'collectBytes';
  checkSource(operator, source);
  const limit = checkLimit(operator, 'maxBytes', options.maxBytes ?? DEFAULT_MAX_BUFFER_BYTES);
  const queue = new ByteQueue();
  let stopListening = ignore;

  return new Promise<void>((resolve, reject) => {
    const fail = (error: unknown): void => {
      intake.close();
      reject(error);
    };
    const intake = new Intake({
      operator,
      accept: acceptBytes,
      next: (chunk) => (queue.length + chunk.length > limit ? fail(tooManyBytes(operator, limit)) : queue.push(chunk)),
      complete: resolve,
      error: fail,
    });
    stopListening = onAbort(options.signal, fail);
    intake.connect(source);
  })
    .finally(stopListening)
    .then(() => queue.copy(queue.length));
}
