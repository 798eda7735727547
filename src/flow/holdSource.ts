import { labelOf, mark } from '../pacing/producer.js';
import { bufferLimit, type BufferOptions } from '../pacing/sinkOptions.js';

/**
 * Pauses the source of the value being delivered, until the returned function is called.
 *
 * Call it synchronously inside `next`. It does nothing when the source cannot pause.
 *
 * @example
 * source$.subscribe((chunk) => void save(chunk).finally(holdSource()));
 */
export function holdSource(options: BufferOptions = {}): () => void {
  const limit = bufferLimit('holdSource', options);
  const release = mark.current?.hold(limit, undefined, { label: labelOf('holdSource') });
  // Users pass the result as a callback, whose arguments mean something else.
  return () => release?.();
}
