import type { Observable } from 'rxjs';
import { acceptBytes } from '../bytes/accept.js';
import type { ByteChunk } from '../bytes/bytes.js';
import { Intake } from '../pacing/intake.js';
import { bufferLimit, type BufferOptions, checkSource } from '../pacing/sinkOptions.js';

export function readableStreamOf(
  operator: string,
  source: Observable<ByteChunk>,
  maxBufferBytes: number | undefined,
): ReadableStream<Uint8Array> {
  let controller: ReadableStreamDefaultController<Uint8Array>;
  let connected = false;
  const end = (ending: () => void): void => {
    intake.close();
    ending();
  };
  const intake = new Intake({
    operator,
    accept: acceptBytes,
    maxBufferBytes,
    next(chunk) {
      if (chunk.length === 0) return;
      intake.pause();
      controller.enqueue(chunk);
    },
    complete: () => end(() => controller.close()),
    error: (error) => end(() => controller.error(error)),
  });

  // With no queue in the stream, each chunk meets a waiting read, so an error has none to discard.
  return new ReadableStream<Uint8Array>(
    {
      start: (given) => void (controller = given),
      pull() {
        if (connected) return intake.resume();
        connected = true;
        intake.connect(source);
      },
      cancel: () => intake.close(),
    },
    { highWaterMark: 0 },
  );
}

/**
 * Gives a web `ReadableStream` of the source's bytes. It subscribes at the first read, and unsubscribes when cancelled.
 *
 * @example
 * return new Response(toReadableStream(source$));
 */
export function toReadableStream(
  source: Observable<ByteChunk>,
  options: BufferOptions = {},
): ReadableStream<Uint8Array> {
  const operator = 'toReadableStream';
  checkSource(operator, source);
  return readableStreamOf(operator, source, bufferLimit(operator, options));
}
