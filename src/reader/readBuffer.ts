import type { Observable } from 'rxjs';
import { acceptBytes } from '../bytes/accept.js';
import { ByteQueue } from '../bytes/byteQueue.js';
import type { ByteChunk } from '../bytes/bytes.js';
import { dataView } from '../bytes/dataView.js';
import { ByteStreamError } from '../bytes/error.js';
import { DEFAULT_CHUNK_SIZE } from '../bytes/limits.js';
import { Intake } from '../pacing/intake.js';
import type { Stage } from '../pacing/outlet.js';

export const READER = 'ByteReader';
/** The source is paused once this much is buffered and no read is waiting. */
const READ_AHEAD = DEFAULT_CHUNK_SIZE;

/** The queue's first segment, which starts at `position` in the stream and may be partly consumed. */
interface Front {
  bytes: Uint8Array;
  data: DataView;
  position: number;
}

/** The bytes that a `ByteReader` has received and not handed out, and its place in the stream. */
export class ReadBuffer {
  readonly queue = new ByteQueue();
  position = 0;
  /** How the source ended, once all its bytes are in `queue`. */
  ending: 'complete' | { error: unknown } | undefined;
  closed = false;
  readonly #intake: Intake<Uint8Array>;
  #waiter: (() => void) | undefined;
  #front: Front | undefined;
  #mark: { limit: number; consumed: ByteQueue } | ByteStreamError | undefined;

  constructor(maxBufferBytes: number, stage: Stage | undefined) {
    this.#intake = new Intake({
      operator: READER,
      accept: acceptBytes,
      maxBufferBytes,
      stage,
      next: (chunk) => {
        if (chunk.length === 0) return;
        this.queue.push(chunk);
        this.#wake();
        if (!this.#waiter && this.queue.length >= READ_AHEAD) this.#intake.pause();
      },
      complete: () => this.#end('complete'),
      error: (error) => this.#end({ error }),
    });
  }

  get available(): number {
    return this.queue.length + this.#intake.queuedBytes;
  }

  /** Lets small reads look at the next bytes without making a view each. The queue must not be empty. */
  get front(): Front {
    const { queue, position } = this;
    if (this.#front && position < this.#front.position + this.#front.bytes.length) return this.#front;
    const bytes = queue.peek(queue.contiguous);
    return (this.#front = { bytes, data: dataView(bytes), position });
  }

  connect(source: Observable<ByteChunk>): void {
    this.#intake.connect(source);
  }

  /** Calls `waiter` once, maybe before returning, when bytes arrive or the source ends. */
  wait(waiter: (() => void) | undefined): void {
    this.#waiter = waiter;
    if (waiter) this.#intake.resume();
  }

  /** Waits until `count` bytes are in the queue. Gives false if the source completes first. */
  fill(count: number, timeout: number): Promise<boolean> {
    return new Promise((resolve, reject) => {
      let timer: ReturnType<typeof setTimeout> | undefined;
      const expire = (): void => {
        this.wait(undefined);
        const message = `nothing arrived within timeout (${timeout} ms)`;
        reject(new ByteStreamError('TIMEOUT', READER, message, { offset: this.position, limit: timeout }));
      };
      const check = (): void => {
        clearTimeout(timer);
        if (this.queue.length >= count) return resolve(true);
        if (this.ending) return this.ending === 'complete' ? resolve(false) : reject(this.ending.error);
        if (timeout !== Infinity) timer = setTimeout(expire, timeout);
        this.wait(check);
      };
      check();
    });
  }

  take(count: number): Uint8Array {
    this.#checkOpen();
    const bytes = this.queue.take(count);
    this.position += count;
    const mark = this.#mark;
    if (mark && 'consumed' in mark) {
      const { limit, consumed } = mark;
      if (consumed.length + count <= limit) consumed.push(bytes);
      else
        this.#mark = new ByteStreamError(
          'LIMIT',
          READER,
          `more than the limit of mark(${limit}) was read before reset()`,
          { offset: this.position, limit },
        );
    }
    return bytes;
  }

  /** Drops up to `count` buffered bytes without joining them. */
  skip(count: number): void {
    let left = Math.min(count, this.queue.length);
    while (this.#mark && left > 0) left -= this.take(Math.min(left, this.queue.contiguous)).length;
    this.queue.skip(left);
    this.position += left;
  }

  unread(bytes: Uint8Array): void {
    this.#front = undefined;
    this.queue.unshift(bytes);
    this.position -= bytes.length;
    const mark = this.#mark;
    // What was put back must not come twice after a reset. Going back past the mark takes the mark along.
    if (mark && 'consumed' in mark) mark.consumed.dropLast(Math.min(bytes.length, mark.consumed.length));
  }

  mark(limit: number): void {
    this.#mark = { limit, consumed: new ByteQueue() };
  }

  reset(): void {
    const mark = this.#mark;
    if (!mark) throw new TypeError(`${READER}: reset() needs a mark() before it`);
    if (!('consumed' in mark)) throw mark;
    this.unread(mark.consumed.takeAll());
  }

  close(): void {
    if (this.closed) return;
    this.closed = true;
    this.queue.skip(this.queue.length);
    this.#mark = this.#front = undefined;
    this.#end({ error: new ByteStreamError('CLOSED', READER, 'the reader is closed', { offset: this.position }) });
  }

  /** A read that was about to be answered when the reader closed finds its bytes gone. */
  #checkOpen(): void {
    if (this.closed) throw (this.ending as { error: unknown }).error;
  }

  #end(ending: ReadBuffer['ending']): void {
    this.ending = ending;
    this.#intake.close();
    this.#wake();
  }

  #wake(): void {
    const waiter = this.#waiter;
    this.#waiter = undefined;
    waiter?.();
  }
}
