import { Readable, type Writable } from 'node:stream';
import { finished } from 'node:stream/promises';
import type { SchedulerLike } from 'rxjs';
import { ByteStreamError } from '../bytes/error.js';
import { DEFAULT_CHUNK_SIZE } from '../bytes/limits.js';
import { checkCount, checkFunction, checkTimeout } from '../bytes/options.js';
import { Context } from '../pacing/context.js';
import { ignore } from '../pacing/pull.js';
import { bufferLimit, type BufferOptions } from '../pacing/sinkOptions.js';
import { type Callback, CopyingWritable } from './streams/copyingWritable.js';
import { asStreamError } from './streams/errors.js';

export interface OutputStreamToInputStreamOptions extends BufferOptions {
  /** How many bytes the writer may be ahead of the reader. Default 64 KiB. */
  pipeSize?: number;
  /** Make `close()` and the `finish` event wait for `doRead`. Default true. */
  joinOnClose?: boolean;
  /** Start `doRead` now, and not at the first write or at the end. Default false. */
  startImmediately?: boolean;
  /** Schedules the start of `doRead`. By default it starts synchronously. */
  scheduler?: SchedulerLike;
  /** Runs once after a clean end, and after the join if there is one. `close()` waits for it. */
  afterClose?: () => unknown;
}

export interface ReadingOutputStream<T> extends Writable {
  /** Ends the stream. With a `timeout` in milliseconds it always waits for `doRead`, and fails with `TIMEOUT` after that long. */
  close(options?: { timeout?: number }): Promise<void>;
  /** What `doRead` returned or threw. Rejects if called before `close` or `end`. */
  getResult(): Promise<T>;
}

const OPERATOR = 'outputStreamToInputStream';

class ReadingWritable<T> extends CopyingWritable implements ReadingOutputStream<T> {
  readonly #doRead: (input: Readable) => T | PromiseLike<T>;
  readonly #options: OutputStreamToInputStreamOptions;
  readonly #input: Readable;
  /** The callbacks run where the stream was created, whoever writes to it. */
  readonly #context = new Context();
  readonly #result: Promise<T>;
  #resolve: (result: T) => void = ignore;
  #reject: (error: unknown) => void = ignore;
  #started = false;
  #join: boolean;

  constructor(doRead: (input: Readable) => T | PromiseLike<T>, options: OutputStreamToInputStreamOptions) {
    const highWaterMark = checkCount(OPERATOR, 'pipeSize', options.pipeSize ?? DEFAULT_CHUNK_SIZE, 1);
    super(OPERATOR, bufferLimit(OPERATOR, options), { highWaterMark });
    this.#doRead = doRead;
    this.#options = options;
    this.#join = options.joinOnClose ?? true;
    this.#input = new Readable({ highWaterMark, read: () => this.finishWrite() }).on('error', ignore);
    this.#result = new Promise((resolve, reject) => ([this.#resolve, this.#reject] = [resolve, reject]));
    this.#result.catch(ignore);
    if (options.startImmediately) this.#start();
  }

  async close({ timeout }: { timeout?: number } = {}): Promise<void> {
    const limit = checkTimeout(OPERATOR, timeout ?? Infinity);
    const expire = (): void => {
      const error = new ByteStreamError('TIMEOUT', OPERATOR, `doRead did not finish within timeout (${limit} ms)`, {
        limit,
      });
      this.onCutOff(error);
      this.destroy(error);
    };
    const timer = limit === Infinity ? undefined : setTimeout(expire, limit);
    if (timeout !== undefined) this.#join = true;
    if (!this.writableEnded && !this.destroyed) this.end();
    try {
      await finished(this);
      if (this.#join) await this.#result;
    } finally {
      clearTimeout(timer);
    }
  }

  getResult(): Promise<T> {
    if (this.writableEnded || this.destroyed) return this.#result;
    return Promise.reject(
      new TypeError(`${OPERATOR}: call close() or end() before getResult(), or doRead never sees the end`),
    );
  }

  override _write(chunk: Uint8Array, _encoding: BufferEncoding, callback: Callback): void {
    this.#start();
    if (this.destroyed) return callback(this.errored);
    this.deferWrite(callback);
    // Once `doRead` is over, bytes are dropped so that the writer is never blocked.
    if (this.#input.destroyed || chunk.length === 0 || this.#input.push(chunk)) this.finishWrite();
  }

  override _final(callback: Callback): void {
    this.#start();
    this.#input.push(null);
    (this.#join ? this.#result : Promise.resolve())
      .then(() => this.#context.enter(() => this.#options.afterClose?.()))
      .then(
        () => callback(),
        (error: unknown) => callback(asStreamError(error)),
      );
  }

  override onCutOff = (error: Error): void => {
    this.#reject(error);
    this.#input.destroy(error);
  };

  #start(): void {
    if (this.#started) return;
    this.#started = true;
    const { scheduler } = this.#options;
    const read = (): void => void this.#context.enter(() => this.#read());
    if (scheduler) scheduler.schedule(read);
    else read();
  }

  async #read(): Promise<void> {
    try {
      this.#resolve(await this.#doRead(this.#input));
      this.#input.destroy();
      this.finishWrite();
    } catch (error) {
      this.#reject(error);
      this.#input.destroy();
      this.destroy(asStreamError(error));
    }
  }
}

/**
 * Gives a `Writable` whose bytes `doRead` consumes from a `Readable`, while they are written.
 *
 * A throw in `doRead` fails the next write, `close` and `getResult`. When it returns early, the rest is dropped.
 *
 * @example
 * const out = outputStreamToInputStream((input) => upload(input));
 * await exportTo(out);
 * await out.close();
 * const receipt = await out.getResult();
 */
export function outputStreamToInputStream<T>(
  doRead: (input: Readable) => T | PromiseLike<T>,
  options: OutputStreamToInputStreamOptions = {},
): ReadingOutputStream<T> {
  checkFunction(OPERATOR, 'doRead', doRead);
  if (options.afterClose !== undefined) checkFunction(OPERATOR, 'afterClose', options.afterClose);
  return new ReadingWritable(doRead, options);
}
