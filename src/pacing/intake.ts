import { Observable, Subscription } from 'rxjs';
import type { Accept } from '../bytes/accept.js';
import { ByteStreamError } from '../bytes/error.js';
import { DEFAULT_MAX_BUFFER_BYTES } from '../bytes/limits.js';
import { Backlog } from './backlog.js';
import type { Outlet } from './outlet.js';
import { mark, type Producer, withoutProducer } from './producer.js';

export type Stage = Pick<Outlet<unknown>, keyof Producer | 'upstream' | 'maxBufferBytes'>;

export interface Consumer<T> {
  operator: string;
  accept: Accept<T>;
  maxBufferBytes?: number | undefined;
  /** The outlet of the same stage. A sink has none. */
  stage?: Stage | undefined;
  /** Never called while paused, nor from inside itself. */
  next: (value: T) => void;
  /** `complete` and `error` come after every value, also while paused. */
  complete: () => void;
  error: (error: unknown) => void;
  /** Comes at once, because a consumer that has stalled would never get through the backlog. Default: `error`. */
  overflow?: (error: ByteStreamError) => void;
}

/** The receiving end of a sink or stage: a subscription that can pause. It holds what can be held and queues the rest. */
export class Intake<T> {
  readonly #consumer: Consumer<T>;
  readonly #holds: Map<Producer, () => void>;
  readonly #connection = new Subscription();
  #backlog = new Backlog<T>();
  #ending: (() => void) | undefined;
  #paused = false;
  #delivering = false;

  constructor(consumer: Consumer<T>) {
    this.#consumer = consumer;
    this.#holds = consumer.stage?.upstream ?? new Map<Producer, () => void>();
  }

  get queuedBytes(): number {
    return this.#backlog.bytes;
  }

  connect(source: Observable<unknown>): void {
    const subscribe = (): unknown =>
      new Observable((subscriber) => {
        // Linked before the source runs, so that a synchronous source can be stopped.
        this.#connection.add(subscriber);
        if (!subscriber.closed) source.subscribe(subscriber);
      }).subscribe({
        next: (value) => this.#receive(value),
        error: (error: unknown) => this.#end(() => this.#consumer.error(error)),
        complete: () => this.#end(() => this.#consumer.complete()),
      });
    if (!this.#consumer.stage) return void withoutProducer(subscribe);
    // A stage keeps the mark: inside `concatMap`, holding the outer source is what paces it.
    subscribe();
    if (this.#paused) this.#hold();
  }

  pause(): void {
    this.#paused = true;
  }

  resume(): void {
    if (!this.#paused) return;
    this.#paused = false;
    this.#flush();
  }

  /** Unsubscribes and drops the backlog, but keeps the holds. */
  disconnect(): void {
    this.#backlog = new Backlog();
    this.#ending = undefined;
    this.#connection.unsubscribe();
  }

  close(): void {
    this.disconnect();
    this.#paused = false;
    this.#release();
  }

  get #limit(): number {
    return this.#consumer.maxBufferBytes ?? this.#consumer.stage?.maxBufferBytes ?? DEFAULT_MAX_BUFFER_BYTES;
  }

  #receive(input: unknown): void {
    const { accept, operator } = this.#consumer;
    let value: T;
    try {
      value = accept(input, operator);
    } catch (error) {
      this.#connection.unsubscribe();
      return this.#end(() => this.#consumer.error(error));
    }
    if (this.#paused || this.#delivering) {
      if (!this.#backlog.push(value, this.#limit)) return this.#overflow();
    } else {
      this.#deliver(value);
      if (this.#backlog.count > 0 || this.#ending) this.#flush();
    }
    if (this.#paused && !this.#connection.closed) this.#hold();
  }

  #end(ending: () => void): void {
    this.#ending = ending;
    this.#flush();
    // A sink wants nothing more, so it must not keep a shared source waiting.
    if (!this.#consumer.stage) this.#release(true);
    // A stage's last output may be what fills the sink.
    else if (this.#paused) this.#hold();
  }

  #deliver(value: T): void {
    this.#delivering = true;
    try {
      this.#consumer.next(value);
    } catch (error) {
      this.disconnect();
      this.#consumer.error(error);
    }
    this.#delivering = false;
  }

  #flush(): void {
    if (this.#delivering) return;
    while (!this.#paused && this.#backlog.count > 0) this.#deliver(this.#backlog.shift());
    const ending = this.#ending;
    if (ending && this.#backlog.count === 0) {
      this.#ending = undefined;
      ending();
    }
    this.#release();
  }

  #hold(): void {
    const producer = mark.current;
    const { stage } = this.#consumer;
    // In a feedback loop the current producer is downstream, and holding it would deadlock.
    if (!producer || this.#holds.has(producer) || (stage && producer.reaches(stage))) return;
    this.#holds.set(producer, producer.hold(this.#limit));
  }

  /** Oldest first, and only while there is room, so that merged sources take turns. */
  #release(all = false): void {
    for (const [producer, release] of this.#holds) {
      if (this.#paused && !all) return;
      this.#holds.delete(producer);
      release();
    }
  }

  #overflow(): void {
    const { operator, overflow, error } = this.#consumer;
    const limit = this.#limit;
    const message =
      `the consumer is slow, the source cannot be paused, and the queue passed maxBufferBytes (${limit}). ` +
      'Use a source of this library, mapPaced in place of asynchronous operators, or a larger maxBufferBytes on the sink';
    this.disconnect();
    (overflow ?? error)(new ByteStreamError('OVERFLOW', operator, message, { limit }));
  }
}
