import type { OperatorFunction } from 'rxjs';
import type { BufferOptions } from '../pacing/sinkOptions.js';
import { flattenPaced } from './flattenPaced.js';
import type { InnerInput, InnerValue } from './pacedInner.js';

/**
 * Maps each value to an Observable, promise or iterable and runs them in turn, holding the source meanwhile.
 *
 * A full sink holds the inner, and starts no new one. A returned `Uint8Array` is one value.
 *
 * ```text
 * source  -a-b--------|     b waits for a's inner
 * result  ---A-A--B-B-|
 * ```
 *
 * @example
 * fromFile(path).pipe(parseNdjson(), bufferPaced(500), concatMapPaced((rows) => db.insert(rows)));
 */
export function concatMapPaced<T, O extends InnerInput>(
  project: (value: T, index: number) => O,
  options: BufferOptions = {},
): OperatorFunction<T, InnerValue<O>> {
  return flattenPaced('concatMapPaced', project, 1, options);
}
