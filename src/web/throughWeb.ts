import { Observable, type OperatorFunction } from 'rxjs';
import type { ByteChunk, OwnedBytes } from '../bytes/bytes.js';
import { ByteStreamError } from '../bytes/error.js';
import { checkFunction } from '../bytes/options.js';
import { Outlet } from '../pacing/outlet.js';
import { ignore } from '../pacing/pull.js';
import { writeAll } from '../pacing/writing.js';
import { readStreamInto } from './fromReadableStream.js';
import { webTarget } from './toWritableStream.js';

/**
 * Uses any web transform stream of bytes as an operator, with backpressure and errors passing both ways.
 *
 * @example
 * source$.pipe(throughWeb(() => new CompressionStream('gzip')));
 */
export function throughWeb(
  createStream: () => { readable: ReadableStream<Uint8Array>; writable: WritableStream<OwnedBytes> },
): OperatorFunction<ByteChunk, Uint8Array> {
  const operator = 'throughWeb';
  checkFunction(operator, 'createStream', createStream);
  return (source) =>
    new Observable<Uint8Array>((subscriber) => {
      const { readable, writable } = createStream();
      const outlet = new Outlet(subscriber);
      const controller = new AbortController();
      let failure: { error: unknown } | undefined;
      readStreamInto(operator, readable, outlet, subscriber);
      subscriber.add(() => controller.abort());

      // Erroring a web stream discards its queue. So it is read until it has nothing ready, and only then failed.
      const failWhenQuiet = (): void => void setTimeout(() => failure && !outlet.held && outlet.error(failure.error));
      const resume = outlet.onResume;
      outlet.onResume = () => {
        resume?.();
        if (failure) failWhenQuiet();
      };
      writeAll(source, {
        operator,
        maxBufferBytes: undefined,
        signal: controller.signal,
        stage: outlet,
        open: (events) => ({ ...webTarget(operator, writable, true, events), abort: ignore }),
      }).catch((error: unknown) => {
        failure = { error };
        subscriber.add(() => void writable.abort(error).catch(ignore));
        if (error instanceof ByteStreamError && error.code === 'OVERFLOW') outlet.error(error);
        else failWhenQuiet();
      });
    });
}
