import type { OperatorFunction } from 'rxjs';
import { ByteQueue } from '../bytes/byteQueue.js';
import { type ByteChunk, view } from '../bytes/bytes.js';
import { checkCount } from '../bytes/options.js';
import { driveBytes } from '../pacing/driver.js';

/** The blocks of `size` that `chunk` completes. What is left over stays in `partial`. */
export function* wholeBlocks(partial: ByteQueue, chunk: Uint8Array, size: number): Generator<Uint8Array, void> {
  let at = 0;
  for (let end = size - partial.length; end <= chunk.length; at = end, end += size) {
    yield partial.takeAll(view(chunk, at, end));
  }
  partial.push(view(chunk, at));
}

/**
 * Cuts the stream anew into chunks of `size` bytes, of which the last may be shorter.
 *
 * ```text
 * --a--bcde--fg--|
 * -----abc---def-(g|)   rechunk(3)
 * ```
 *
 * @example
 * fromFile(path).pipe(rechunk(510));
 */
export function rechunk(size: number): OperatorFunction<ByteChunk, Uint8Array> {
  checkCount('rechunk', 'size', size, 1);
  return driveBytes('rechunk', () => {
    const partial = new ByteQueue();
    return {
      push: (chunk) => wholeBlocks(partial, chunk, size),
      *finish() {
        if (partial.length > 0) yield partial.takeAll();
      },
    };
  });
}
