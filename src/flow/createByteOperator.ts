import type { OperatorFunction } from 'rxjs';
import { type ByteChunk, isBytes, plain } from '../bytes/bytes.js';
import { checkFunction } from '../bytes/options.js';
import type { Codec } from '../pacing/codec.js';
import { driveBytes } from '../pacing/driver.js';
import type { Emitted } from './fromAsyncIterable.js';

/** A synchronous transform of bytes. To fail, yield the good output and then throw. */
export interface ByteCodec<T> {
  /** Yields the output for a chunk, which is never empty. It may be kept, but must not be written to. */
  push(chunk: Uint8Array): Iterable<T>;
  /** Yields what is left when the source completes. */
  finish?(): Iterable<T> | void;
}

function adapt<T>(name: string, codec: ByteCodec<T>): Codec<Uint8Array, Emitted<T>> {
  checkFunction(name, "the codec's push", (codec as { push?: unknown } | undefined)?.push);
  let current: Generator<Emitted<T>, void> | undefined;

  function* valuesOf(output: Iterable<T> | void): Generator<Emitted<T>, void> {
    if (output === undefined) return;
    // Returned bytes or text would come out one number or character at a time.
    if (typeof output !== 'object' || isBytes(output) || !output?.[Symbol.iterator]) {
      throw new TypeError(`${name}: push and finish must be synchronous generators, or return arrays`);
    }
    for (const value of output) yield (isBytes(value) ? plain(value) : value) as Emitted<T>;
  }

  return {
    push: (chunk) => (current = valuesOf(codec.push(chunk))),
    finish: () => (current = valuesOf(codec.finish?.())),
    // A generator that was left halfway gets to run its `finally`.
    dispose() {
      try {
        current?.return();
      } catch {
        // The stream has ended, and the generator may be the very one that ended it.
      }
    },
  };
}

/**
 * Turns a synchronous codec of your own into an operator that is paced, ordered and stopped like this library's.
 *
 * Each subscription gets a new codec. `name` is the operator's name in errors.
 *
 * @example
 * const invert = createByteOperator('invert', () => ({
 *   *push(chunk) {
 *     yield chunk.map((byte) => ~byte);
 *   },
 * }));
 */
export function createByteOperator<T>(
  name: string,
  createCodec: () => ByteCodec<T>,
): OperatorFunction<ByteChunk, Emitted<T>> {
  if (typeof name !== 'string') throw new TypeError('createByteOperator: name must be a string');
  checkFunction('createByteOperator', 'createCodec', createCodec);
  return driveBytes(name, () => adapt(name, createCodec()));
}
