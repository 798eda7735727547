import type { Buffer } from 'node:buffer';
import type { OutgoingMessage, ServerResponse } from 'node:http';
import type { ServerHttp2Stream } from 'node:http2';
import type { Writable } from 'node:stream';
import { ByteStreamError } from '../../bytes/error.js';
import { ignore } from '../../pacing/pull.js';
import type { Target, TargetEvents } from '../../pacing/writing.js';
import type { Callback } from './copyingWritable.js';
import { bodilessResponse, http2StreamOf } from '../http/http2.js';
import {
  callsBack,
  dropsCallbacks,
  errorOf,
  ignoreErrors,
  isDestroyed,
  isEnded,
  listenFirst,
  type StreamxQueue,
  streamxQueueOf,
} from '../foreign/streamState.js';
import { asBuffer, asStreamError, isPrematureClose } from './shapes.js';
import { watchWritable } from './watchStream.js';

const CLOSED_CODES: readonly unknown[] = [
  'ERR_STREAM_DESTROYED',
  'ERR_STREAM_WRITE_AFTER_END',
  'ERR_HTTP2_INVALID_STREAM',
];

export function isStandardStream(stream: Writable): boolean {
  const { fd } = stream as { fd?: unknown };
  // Reading `process.stdout` creates it, so the descriptor is looked at first.
  return (fd === 1 || fd === 2) && (stream === process.stdout || stream === process.stderr);
}

export function closedError(operator: string, cause?: unknown): ByteStreamError {
  return new ByteStreamError('CLOSED', operator, 'the target was closed before all was written', { cause });
}

/** Never ends the stream, which would pass a part off as the whole. */
function abortStream(stream: Writable, error: unknown): void {
  ignoreErrors(stream);
  if (isStandardStream(stream)) return;
  const { destroy, abort } = stream as Partial<Record<'destroy' | 'abort', (error: Error) => void>>;
  const cause = asStreamError(error);
  if (destroy) destroy.call(stream, cause);
  // tar's parser has only `abort`, which writes a code of its own into the error that it is given.
  else abort?.call(stream, new Error(cause.message, { cause }));
}

/** Drops the bytes, as Node itself does for HTTP/1.1. */
function bodilessTarget(
  operator: string,
  response: Writable,
  stream: ServerHttp2Stream,
  end: boolean,
  events: TargetEvents,
): Target {
  const onClose = (): void => (stream.sentHeaders ? events.finished() : events.failed(closedError(operator)));
  if (stream.destroyed) process.nextTick(onClose);
  stream.on('close', onClose);
  return {
    write(_chunk, written) {
      written();
      setImmediate(events.room);
      return false;
    },
    end: !end
      ? undefined
      : () => {
          if (stream.closed || stream.destroyed) return onClose();
          if (response !== stream) response.end();
          else if (!stream.headersSent) stream.respond();
          events.finished();
        },
    abort: (error) => abortStream(response, error),
    release: () => void stream.off('close', onClose),
  };
}

/** Writes to any package's stream, and believes a flush or a finish only while the stream and its connection last. */
class StreamTarget implements Target {
  readonly end: (() => void) | undefined;
  readonly #operator: string;
  readonly #stream: Writable;
  readonly #events: TargetEvents;
  readonly #http2;
  readonly #isHttp1: boolean;
  readonly #isResponse: boolean;
  readonly #streamxQueue: StreamxQueue | undefined;
  readonly #closedBefore: boolean;
  readonly #stopWatching: () => void;
  #callsBack: boolean;
  #written = ignore;
  #unflushed = 0;
  #drained = false;
  #ending: 'no' | 'after the flush' | 'called' = 'no';
  #finishedAlive = false;

  constructor(operator: string, stream: Writable, end: boolean, events: TargetEvents) {
    this.end = end ? () => this.#end() : undefined;
    this.#operator = operator;
    this.#stream = stream;
    this.#events = events;
    this.#http2 = http2StreamOf(stream);
    this.#isHttp1 = !this.#http2 && 'setHeader' in stream && 'socket' in stream;
    this.#isResponse = 'writeHead' in stream;
    this.#streamxQueue = streamxQueueOf(stream);
    this.#callsBack = !this.#streamxQueue && callsBack(stream);
    this.#closedBefore = this.#isGone() || isEnded(stream);
    if (this.#closedBefore) setImmediate(() => this.#fail());
    listenFirst(stream, 'finish', this.#onFinish);
    stream.on('drain', this.#onDrain);
    this.#stopWatching = watchWritable(stream, (error) =>
      !error && this.#isWhole() ? events.finished() : this.#fail(error),
    );
  }

  write(chunk: Uint8Array, written: () => void): boolean {
    if (this.#closedBefore) return false;
    this.#written = written;
    this.#unflushed++;
    this.#drained = false;
    const buffer = asBuffer(chunk);
    const queue = this.#streamxQueue;
    if (queue) return this.#writeToStreamx(buffer, queue);
    const room = this.#stream.write(buffer, this.#onWritten) !== false;
    // The first write is what settles a response's encoding.
    if (this.#isResponse) this.#callsBack &&= !dropsCallbacks(this.#stream);
    // With no callback, a stream has flushed when it says that it has room, or else at `drain`.
    if (room && !this.#callsBack) this.#flushAll();
    // Minipass may emit `drain` before it returns false.
    return room || this.#drained;
  }

  abort(error: unknown): void {
    abortStream(this.#stream, error);
  }

  release(): void {
    this.#stopWatching();
    this.#stream.removeListener('finish', this.#onFinish);
    this.#stream.removeListener('drain', this.#onDrain);
  }

  #writeToStreamx(buffer: Buffer, queue: StreamxQueue): boolean {
    // streamx would drop the chunk without a word.
    if (isEnded(this.#stream)) throw closedError(this.#operator);
    // It has room long before it has written, and emits `drain` only after a write that found it full.
    const { highWaterMark } = queue;
    queue.highWaterMark = 0;
    this.#stream.write(buffer);
    queue.highWaterMark = highWaterMark;
    return queue.buffered < highWaterMark;
  }

  #end(): void {
    if (this.#closedBefore) return;
    // Once it is ended, an HTTP/2 stream that is reset looks like one that has sent all.
    this.#ending = this.#http2 && this.#unflushed > 0 ? 'after the flush' : 'called';
    if (this.#ending === 'called') this.#stream.end();
  }

  #isGone(): boolean {
    if (this.#http2) return this.#http2.closed || this.#http2.destroyed;
    const message = this.#stream as Partial<OutgoingMessage>;
    return isDestroyed(this.#stream) || (this.#isHttp1 && message.socket?.destroyed === true);
  }

  #isWhole(): boolean {
    // Middleware that compresses calls back before the socket has the bytes.
    return this.#ending === 'called' && (this.#finishedAlive || (!this.#isHttp1 && this.#unflushed === 0));
  }

  #fail(reason?: unknown): void {
    const error = errorOf(this.#stream) ?? reason;
    const { code, syscall } = (error ?? {}) as NodeJS.ErrnoException;
    const clientLeft = syscall === 'write' && (this.#stream as Partial<ServerResponse>).statusCode !== undefined;
    const closed = !error || isPrematureClose(error) || CLOSED_CODES.includes(code) || clientLeft;
    this.#events.failed(closed ? closedError(this.#operator, error) : error);
  }

  #flushAll(): void {
    while (this.#unflushed > 0 && !this.#isGone()) this.#onWritten();
  }

  readonly #onWritten: Callback = (error) => {
    if (error) return this.#fail(error);
    // A socket calls back without an error for what it has dropped. Its end is reported by the watcher.
    if (this.#unflushed === 0 || this.#isGone()) return;
    this.#unflushed--;
    this.#written();
    if (this.#ending === 'after the flush') this.#end();
  };

  readonly #onDrain = (): void => {
    this.#drained = true;
    if (!this.#callsBack) this.#flushAll();
    this.#events.room();
  };

  readonly #onFinish = (): void => {
    this.#finishedAlive = !this.#isGone();
  };
}

export function nodeTarget(operator: string, stream: Writable, end: boolean, events: TargetEvents): Target {
  const bodiless = bodilessResponse(stream);
  return bodiless
    ? bodilessTarget(operator, stream, bodiless, end, events)
    : new StreamTarget(operator, stream, end, events);
}
