import type { OperatorFunction } from 'rxjs';
import type { BufferOptions } from '../pacing/sinkOptions.js';
import { flattenPaced } from './flattenPaced.js';
import type { InnerInput, InnerValue } from './pacedInner.js';

/**
 * Maps each value to an Observable, promise or iterable and merges up to `concurrency` of them, holding the source while all slots are busy.
 *
 * A full sink holds the inners, and starts no new one. A returned `Uint8Array` is one value.
 *
 * ```text
 * source  -a--b--c------|     c waits for a slot
 * result  ------A--B--C-|
 * ```
 *
 * @example
 * fromFile('urls.txt').pipe(splitLines(), mergeMapPaced((url) => http.get(url), 4));
 */
export function mergeMapPaced<T, O extends InnerInput>(
  project: (value: T, index: number) => O,
  concurrency = 1,
  options: BufferOptions = {},
): OperatorFunction<T, InnerValue<O>> {
  return flattenPaced('mergeMapPaced', project, concurrency, options);
}
