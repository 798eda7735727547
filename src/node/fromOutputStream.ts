import { type Duplex, finished, type Writable } from 'node:stream';
import type { Observable } from 'rxjs';
import { plain } from '../bytes/bytes.js';
import { ByteStreamError } from '../bytes/error.js';
import { DEFAULT_CHUNK_SIZE } from '../bytes/limits.js';
import { checkCount } from '../bytes/options.js';
import type { Outlet } from '../pacing/outlet.js';
import { withoutProducer } from '../pacing/producer.js';
import { bufferLimit, type BufferOptions } from '../pacing/sinkOptions.js';
import { createSource } from '../pacing/stage.js';
import { readInto } from './fromInputStream.js';
import { CopyingWritable } from './streams/copyingWritable.js';
import { isPrematureClose, truncatedError } from './streams/errors.js';
import { onNextTurn } from './streams/nextTurn.js';
import { Pipes } from './streams/pipes.js';
import { isReadable, isWritable, type ReadableLike } from './streams/shapes.js';

export interface FromOutputStreamOptions extends BufferOptions {
  /** How many bytes `out` takes before `write` returns false. Default 64 KiB. */
  highWaterMark?: number;
}

type Produce = (out: Writable, signal: AbortSignal) => unknown;

const OPERATOR = 'fromOutputStream';

function runProducer(
  produce: Produce,
  outlet: Outlet<Uint8Array>,
  maxBufferBytes: number,
  highWaterMark: number,
): void {
  const controller = new AbortController();
  let producer: 'running' | 'returned' | 'resolved' = 'running';
  let failing = false;

  const out: CopyingWritable = new CopyingWritable(OPERATOR, maxBufferBytes, {
    highWaterMark,
    write(chunk: Uint8Array, _encoding, callback) {
      if (chunk.length > 0) outlet.context.enter(() => outlet.next(plain(chunk)));
      if (outlet.held && !failing) out.deferWrite(callback);
      else callback();
    },
  });

  const fail = (error: unknown): void => {
    // What was written before the failure goes out first, room or not.
    failing = true;
    out.finishWrite();
    while (out.writableCorked > 0) out.uncork();
    outlet.error(isPrematureClose(error) ? truncatedError(OPERATOR, { cause: error }) : error);
  };
  const settle = (): void => {
    if (outlet.closed || producer === 'running' || pipes.unconfirmed) return;
    if (out.writableFinished) outlet.complete();
    else if (pipes.open || out.writableEnded) return;
    else if (producer === 'resolved') out.end();
    else if (pipes.abandoned) fail(truncatedError(OPERATOR));
  };

  finished(out, (error) => (error ? fail(error) : settle()));
  // The owner of a pipe that has ended may be about to start the next one.
  const pipes = new Pipes(OPERATOR, out, fail, () => onNextTurn(settle));
  outlet.onResume = out.finishWrite;
  outlet.onTeardown(() => {
    if (out.writableFinished && producer !== 'running') return;
    controller.abort();
    out.destroy(new ByteStreamError('CLOSED', OPERATOR, 'nobody reads this stream any more'));
    pipes.giveUp();
  });

  try {
    const result = withoutProducer(() => produce(out, controller.signal)) as Partial<Promise<unknown>> | undefined;
    if (typeof result?.then !== 'function') producer = 'returned';
    else {
      void result.then(() => {
        producer = 'resolved';
        settle();
      }, fail);
    }
  } catch (error) {
    fail(error);
  }
}

/**
 * Hands a `Writable` to code that only writes, and emits what it writes.
 *
 * It completes when `out` has ended and the producer's promise, if any, has resolved. When that promise resolves
 * with nothing piped into `out`, `out` is ended for it, so await all other writing: a later write is lost, with a
 * process warning. Given a `Duplex` in place of the function, it reads that.
 *
 * Piping a minipass stream, such as tar's, into `out` is deprecated. Use `fromInputStream(() => tar.c(…))`.
 *
 * @example
 * fromOutputStream((out) => {
 *   const pdf = new PDFDocument();
 *   pdf.pipe(out);
 *   pdf.text('Hello').end();
 * });
 */
export function fromOutputStream(
  produce: Produce | Duplex | ReadableLike,
  options: FromOutputStreamOptions = {},
): Observable<Uint8Array> {
  const maxBufferBytes = bufferLimit(OPERATOR, options);
  const highWaterMark = checkCount(OPERATOR, 'highWaterMark', options.highWaterMark ?? DEFAULT_CHUNK_SIZE);
  if (typeof produce === 'function')
    return createSource(OPERATOR, (outlet) => runProducer(produce, outlet, maxBufferBytes, highWaterMark));
  if (isReadable(produce)) return createSource(OPERATOR, (outlet) => void readInto(produce, outlet, true));
  const problem = isWritable(produce)
    ? 'a Writable cannot be read. To watch what is written to it, use tapOutputStream(target)'
    : 'expected a function or a Duplex';
  throw new TypeError(`${OPERATOR}: ${problem}`);
}
