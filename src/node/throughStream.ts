import type { Duplex } from 'node:stream';
import { Observable, type OperatorFunction } from 'rxjs';
import type { ByteChunk } from '../bytes/bytes.js';
import { checkFunction } from '../bytes/options.js';
import { Outlet } from '../pacing/outlet.js';
import { ignore } from '../pacing/pull.js';
import { writeAll } from '../pacing/writing.js';
import { readInto } from './fromInputStream.js';
import { isReadable, isWritable } from './streams.js';
import { nodeTarget } from './toOutputStream.js';

/**
 * Uses any Node transform or duplex stream as an operator, with backpressure and errors passing both ways.
 *
 * @example
 * fromFile('page.br').pipe(throughStream(() => createBrotliDecompress()));
 */
export function throughStream(createStream: () => Duplex): OperatorFunction<ByteChunk, Uint8Array> {
  const operator = 'throughStream';
  checkFunction(operator, 'createStream', createStream);
  return (source) =>
    new Observable<Uint8Array>((subscriber) => {
      const stream = createStream();
      if (!isReadable(stream) || !isWritable(stream))
        throw new TypeError(`${operator}: createStream must return a Duplex`);
      const outlet = new Outlet(subscriber);
      const controller = new AbortController();
      readInto(operator, stream, outlet, subscriber, true);
      subscriber.add(() => controller.abort());
      // A failure destroys the stream, and so comes out after the bytes that it still holds.
      writeAll(source, {
        operator,
        maxBufferBytes: undefined,
        signal: controller.signal,
        stage: outlet,
        open: (events) => nodeTarget(operator, stream, true, events),
      }).catch(ignore);
    });
}
