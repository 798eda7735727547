import type { OperatorFunction } from 'rxjs';
import type { ByteChunk } from '../bytes/bytes.js';
import { checkFunction } from '../bytes/options.js';
import { iterateInto } from '../flow/fromAsyncIterable.js';
import { createStage } from '../pacing/stage.js';
import { ByteReader, type ByteReaderOptions, readerSettings, STAGE } from './ByteReader.js';

/**
 * Parses the stream with an async generator that pulls from a `ByteReader`, and emits what it yields.
 *
 * It completes, and unsubscribes from the source, when the generator returns.
 *
 * @example
 * readWith(async function* (reader) {
 *   while (!(await reader.atEnd())) yield await reader.readFully(await reader.readUint16());
 * });
 */
export function readWith<T>(
  parse: (reader: ByteReader) => AsyncIterable<T>,
  options: ByteReaderOptions = {},
): OperatorFunction<ByteChunk, T> {
  checkFunction('readWith', 'parse', parse);
  const settings = readerSettings('readWith', options);
  return createStage('readWith', (source, outlet) => {
    const ofStage = { ...settings, [STAGE]: outlet };
    const reader = new ByteReader(source, ofStage);
    outlet.subscriber.add(() => reader.close());
    const values = parse(reader);
    if (typeof values?.[Symbol.asyncIterator] !== 'function') {
      throw new TypeError('readWith: parse must be an async generator function (async function*)');
    }
    iterateInto(outlet, values[Symbol.asyncIterator]());
  });
}
