import type { Observable } from 'rxjs';
import { onAbort } from '../core/abort.js';
import { acceptBytes } from '../core/accept.js';
import { ByteQueue } from '../core/byteQueue.js';
import type { OwnedBytes } from '../core/bytes.js';
import { Intake } from '../core/intake.js';
import { DEFAULT_MAX_BUFFER_BYTES } from '../core/limits.js';
import { checkLimit, checkSource } from '../core/options.js';
import { ignore } from '../core/pull.js';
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
export function collectBytes(source: Observable<Uint8Array>, options: CollectBytesOptions = {}): Promise<OwnedBytes> {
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
