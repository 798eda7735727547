import type { Duplex } from 'node:stream';
import type { OperatorFunction } from 'rxjs';
import type { ByteChunk } from '../bytes/bytes.js';
import { ByteStreamError } from '../bytes/error.js';
import { checkFunction } from '../bytes/options.js';
import { ignore } from '../pacing/pull.js';
import { createStage } from '../pacing/stage.js';
import { type Target, type TargetEvents, writeAll } from '../pacing/writing.js';
import { readInto } from './fromInputStream.js';
import { closedError } from './streams/errors.js';
import { nodeTarget } from './streams/nodeTarget.js';
import { isReadable, isWritable, type ReadableLike, type WritableLike } from './streams/shapes.js';

export interface ThroughStreamOptions {
  /**
   * Completes only when the stream has also taken the whole source, so that a child or a peer that goes early is an
   * error, as with `pipeline`. Default false: the end of the output completes, as suits `head`.
   */
  requireAllInput?: boolean;
}

/**
 * Uses any Node transform or duplex stream as an operator, with backpressure and errors passing both ways.
 *
 * @example
 * fromFile('page.br').pipe(throughStream(() => createBrotliDecompress()));
 */
export function throughStream(
  createStream: () => Duplex | (ReadableLike & WritableLike),
  { requireAllInput = false }: ThroughStreamOptions = {},
): OperatorFunction<ByteChunk, Uint8Array> {
  const operator = 'throughStream';
  checkFunction(operator, 'createStream', createStream);
  return createStage(operator, (source, outlet) => {
    const stream = createStream();
    if (!isReadable(stream) || !isWritable(stream))
      throw new TypeError(`${operator}: createStream must return a Duplex`);
    const controller = new AbortController();
    let full = false;
    let inputTaken = false;
    let reportRefusal = ignore;
    let outputEnded = false;
    const settle = (): void => {
      if (!outputEnded || outlet.closed) return;
      // A socket takes no more once its peer has ended, so input that is waiting by then is lost.
      const stranded = full && stream.allowHalfOpen === false && !stream.writableEnded;
      if (stranded) outlet.error(closedError(operator));
      else if (!requireAllInput || inputTaken) outlet.complete();
      else reportRefusal();
    };
    const reading = readInto(stream, outlet, true, () => {
      outputEnded = true;
      settle();
    });
    outlet.subscriber.add(() => controller.abort());

    const open = (events: TargetEvents): Target => {
      const room = (): void => {
        full = false;
        events.room();
      };
      // The reading side can tell better why a stream has closed.
      const failed = (error: unknown): void => {
        const closed = error instanceof ByteStreamError && error.code === 'CLOSED';
        if (!closed || !reading.adapter.isDestroyed()) return events.failed(error);
        reportRefusal = () => events.failed(error);
        settle();
      };
      const finished = (): void => {
        inputTaken = true;
        events.finished();
        settle();
      };
      const target = nodeTarget(operator, stream, true, { room, finished, failed });
      return {
        end: target.end,
        release: () => target.release(),
        write: (chunk, written) => !(full = !target.write(chunk, written)),
        // The error does not go through the stream, which might drop it or the output before it.
        abort(error) {
          reading.drain();
          target.abort(error);
          if (!outlet.closed) outlet.error(error);
        },
      };
    };
    const { signal } = controller;
    writeAll(source, { operator, maxBufferBytes: undefined, signal, stage: outlet, output: reading, open }).catch(
      ignore,
    );
  });
}
