import { Readable } from 'node:stream';
import type { Observable } from 'rxjs';
import { acceptBytes } from '../bytes/accept.js';
import type { ByteChunk } from '../bytes/bytes.js';
import { DEFAULT_CHUNK_SIZE } from '../bytes/limits.js';
import { checkCount } from '../bytes/options.js';
import { Intake } from '../pacing/intake.js';
import { bufferLimit, type BufferOptions, checkSource } from '../pacing/sinkOptions.js';
import { asStreamError } from './streams/errors.js';

export interface ToInputStreamOptions extends BufferOptions {
  /** How many bytes the stream reads ahead. Default 64 KiB. */
  highWaterMark?: number;
  /** Destroys the stream when it aborts. */
  signal?: AbortSignal;
}

export class ObservableReadable extends Readable {
  readonly #intake: Intake<Uint8Array>;
  #unsubscribed: Observable<ByteChunk> | undefined;
  #failure: Error | undefined;
  #wanted = false;
  #pullsAfterRead = false;

  constructor(operator: string, source: Observable<ByteChunk>, options: ToInputStreamOptions) {
    checkSource(operator, source);
    const maxBufferBytes = bufferLimit(operator, options);
    const highWaterMark = checkCount(operator, 'highWaterMark', options.highWaterMark ?? DEFAULT_CHUNK_SIZE);
    super({ highWaterMark, signal: options.signal });
    this.#unsubscribed = source;
    this.#intake = new Intake({
      operator,
      accept: acceptBytes,
      maxBufferBytes,
      next: (chunk) => {
        if (chunk.length === 0) return;
        // `push` may call `_read` before it returns false, and then no other call would come.
        this.#wanted = false;
        if (!this.push(chunk) && !this.#wanted) this.#intake.pause();
      },
      complete: () => this.push(null),
      error: (error) => this.#failAfterBuffer(asStreamError(error)),
      overflow: (error) => this.destroy(error),
    });
  }

  override _read(): void {
    this.#wanted = true;
    // Inside this call every chunk is buffered, and a large one pauses the source. After it, chunks flow straight out.
    if (this.readableFlowing) this.#pullsAfterRead = true;
    else this.#pull();
  }

  override read(size?: number): unknown {
    let chunk: unknown = super.read(size);
    if (this.#pullsAfterRead) this.#pull();
    if (!this.#failure) return chunk;
    // As at a clean end, a reader that wants more than is left gets what is left.
    if (chunk === null && size) chunk = super.read();
    if (this.readableLength === 0) this.#intake.context.enter(() => this.destroy(this.#failure));
    return chunk;
  }

  override _destroy(error: Error | null, callback: (error: Error | null) => void): void {
    // An aborted signal destroys the stream before the fields exist.
    if (#intake in this) this.#intake.close();
    callback(error);
  }

  #pull(): void {
    const source = this.#unsubscribed;
    this.#unsubscribed = undefined;
    this.#pullsAfterRead = false;
    if (source) this.#intake.connect(source);
    else this.#intake.resume();
  }

  /** `destroy` drops what is buffered, so it waits until that has been read. */
  #failAfterBuffer(error: Error): void {
    this.#failure = error;
    if (this.readableLength === 0) this.destroy(error);
    else process.nextTick(() => this.destroyed || this.emit('readable'));
  }
}

/**
 * Gives a Node `Readable` of the source's bytes. It subscribes at the first read, and unsubscribes when destroyed.
 *
 * A source error destroys the stream after the bytes before it have been read.
 *
 * @example
 * await pipeline(toInputStream(source$), request(url, { method: 'PUT' }));
 */
export function toInputStream(source: Observable<ByteChunk>, options: ToInputStreamOptions = {}): Readable {
  return new ObservableReadable('toInputStream', source, options);
}
