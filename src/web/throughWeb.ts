import { type Observable, type OperatorFunction, tap } from 'rxjs';
import { type ByteChunk, kindOf, type OwnedBytes } from '../bytes/bytes.js';
import { ByteStreamError } from '../bytes/error.js';
import { checkFunction } from '../bytes/options.js';
import { afterTurn } from '../flow/eventLoop.js';
import type { Outlet } from '../pacing/outlet.js';
import { ignore } from '../pacing/pull.js';
import { createStage } from '../pacing/stage.js';
import { type Target, type TargetEvents, writeAll } from '../pacing/writing.js';
import { webTarget } from './toWritableStream.js';
import { isReadableStream, WebReading } from './webReading.js';

interface Pair {
  readable: ReadableStream<ByteChunk>;
  writable: WritableStream<OwnedBytes>;
}

const OPERATOR = 'throughWeb';
/** After a failure, how long the output must rest to count as over, and for how long it may put that off. */
const QUIET_MS = 50;
const MAX_DELAY_MS = 1000;

/**
 * The writing side. A transform may queue output without ever pushing back, as Node's compression streams do. So once
 * its output has been held, it gets no more input until that queue is empty.
 */
function pacedByOutput(writable: Pair['writable'], reading: WebReading, events: TargetEvents): Target {
  let backedUp = false;
  let full = false;
  const room = (): void => {
    full = false;
    backedUp ||= reading.held;
    if (!backedUp) events.room();
  };
  reading.onRead = (read) => {
    if (!backedUp) return;
    // A web stream does not tell how much it has queued. A read that is still waiting after a turn found nothing.
    const cancel = afterTurn(() => {
      backedUp = false;
      if (!full) events.room();
    });
    read.then(cancel, cancel);
  };
  const target = webTarget(OPERATOR, writable, true, { ...events, room });
  return {
    ...target,
    write(chunk, written) {
      full = !target.write(chunk, written);
      backedUp ||= reading.held;
      return !full && !backedUp;
    },
    abort: ignore,
  };
}

/** Erroring a web stream discards its queue. So it is read until it has gone quiet, and only then is `fail` called. */
function whenQuiet(reading: WebReading, outlet: Outlet<Uint8Array>, fail: () => void): void {
  const deadline = Date.now() + MAX_DELAY_MS;
  let timer: ReturnType<typeof setTimeout> | undefined;
  const wait = (): void => {
    if (timer !== undefined && Date.now() > deadline) return;
    clearTimeout(timer);
    timer = setTimeout(() => {
      timer = undefined;
      if (!reading.held) fail();
    }, QUIET_MS);
  };
  reading.onRead = wait;
  wait();
  outlet.onTeardown(() => clearTimeout(timer));
}

function transform(source: Observable<ByteChunk>, pair: Pair, outlet: Outlet<Uint8Array>): void {
  const { readable, writable } = pair;
  const controller = new AbortController();
  const reading = new WebReading(OPERATOR, readable, outlet);
  outlet.onTeardown(() => controller.abort());
  void reading.run();

  const endWith = (error: unknown): void => {
    reading.onEnd = reading.onError = () => outlet.error(error);
  };
  // Only closing a decompressor proves that its output is over. Another transform would make a cut input look whole.
  const flush = (error: unknown): void => {
    endWith(error);
    reading.onRead = undefined;
    reading.eager = true;
    writable.close().catch(ignore);
  };
  writeAll(source.pipe(tap({ error: endWith })), {
    operator: OPERATOR,
    maxBufferBytes: undefined,
    signal: controller.signal,
    stage: outlet,
    output: reading,
    open: (events) => pacedByOutput(writable, reading, events),
  }).catch((error: unknown) => {
    outlet.onTeardown(() => void writable.abort(error).catch(ignore));
    if (error instanceof ByteStreamError && error.code === 'OVERFLOW') outlet.error(error);
    if (outlet.closed) return;
    const flushes = kindOf(pair) === 'DecompressionStream' && !writable.locked;
    whenQuiet(reading, outlet, () => (flushes ? flush(error) : outlet.closed || outlet.error(error)));
  });
}

/**
 * Uses any web transform stream of bytes as an operator, with backpressure and errors passing both ways.
 *
 * @example
 * source$.pipe(throughWeb(() => new CompressionStream('gzip')));
 */
export function throughWeb(
  createStream: () => { readable: ReadableStream<ByteChunk>; writable: WritableStream<OwnedBytes> },
): OperatorFunction<ByteChunk, Uint8Array> {
  checkFunction(OPERATOR, 'createStream', createStream);
  return createStage(OPERATOR, (source, outlet) => {
    const pair = createStream();
    if (!isReadableStream(pair?.readable) || typeof pair.writable?.getWriter !== 'function') {
      throw new TypeError(
        `${OPERATOR}: createStream must return { readable, writable }. For a Node stream, use throughStream`,
      );
    }
    transform(source, pair, outlet);
  });
}
