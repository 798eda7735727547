import { Observable, Subscription } from 'rxjs';
import type { Accept } from '../bytes/accept.js';
import { ByteStreamError } from '../bytes/error.js';
import { DEFAULT_MAX_BUFFER_BYTES } from '../bytes/limits.js';
import { Backlog, type SizeOf } from './backlog.js';
import type { Outlet } from './outlet.js';
import { currentOrigin, type Holds, mark, type Producer, withoutProducer } from './producer.js';
import { onNewStack } from './stack.js';
import { awaitsEnding, type Link, SINK } from './subscribers.js';

export type Stage = Pick<Outlet<unknown>, keyof Producer | 'upstream' | 'maxBufferBytes' | 'start'> & {
  readonly subscriber: Link;
};

export interface Consumer<T> {
  operator: string;
  accept: Accept<T>;
  /** For values that are neither bytes nor strings. */
  sizeOf?: SizeOf | undefined;
  maxBufferBytes?: number | undefined;
  /** The outlet of the same stage. A sink has none. */
  stage?: Stage | undefined;
  /** For an inner that its stage starts from a loop, and that so cannot deepen a recursion. */
  isInner?: boolean;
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
  readonly #holds: Holds = new Map();
  readonly #connection = new Subscription();
  #backlog = new Backlog<T>();
  #ending: (() => void) | undefined;
  #paused = false;
  #delivering = false;
  #ended = false;
  /** The producer inside whose `next` this stage was subscribed to, as by `concatMap`. */
  #outer: Producer | undefined;
  /** Whether that very value filled the stage. */
  #pacesOuter = true;

  constructor(consumer: Consumer<T>) {
    this.#consumer = consumer;
    consumer.stage?.upstream.add(this.#holds);
  }

  get queuedBytes(): number {
    return this.#backlog.bytes;
  }

  connect(source: Observable<unknown>): void {
    const { stage } = this.#consumer;
    const subscribe = (): unknown =>
      new Observable((subscriber) => {
        // Linked before the source runs, so that a synchronous source can be stopped.
        this.#connection.add(subscriber);
        (subscriber as object as Link).leadsTo = stage?.subscriber ?? SINK;
        if (!subscriber.closed) source.subscribe(subscriber);
      }).subscribe({
        next: (value) => this.#receive(value),
        error: (error: unknown) => this.#end(() => this.#consumer.error(error)),
        complete: () => this.#end(() => this.#consumer.complete()),
      });
    if (!stage) return void withoutProducer(subscribe);
    // A stage keeps the mark: inside `concatMap`, holding the outer source is what paces it.
    this.#outer = mark.current;
    if (this.#consumer.isInner) subscribe();
    else stage.start(subscribe);
    this.#pacesOuter = this.#paused;
    this.#hold();
  }

  pause(): void {
    this.#paused = true;
  }

  resume(): void {
    if (!this.#paused) return;
    this.#paused = false;
    this.#flush();
  }

  /** Unsubscribes, and calls `ending` after the backlog in place of the source's own ending. */
  stop(ending: () => void): void {
    if (this.#ended) return;
    this.#unsubscribe();
    this.#end(ending);
  }

  /** Unsubscribes and drops the backlog. Only the outer source stays held. Gives what a finalizer threw. */
  disconnect(): unknown {
    this.#backlog = new Backlog();
    this.#ending = undefined;
    this.#ended = true;
    const thrown = this.#unsubscribe();
    this.#releaseInput();
    return thrown;
  }

  close(): void {
    // With no outer source to keep, an input that has ended leaves its holds to `#releaseInput`.
    const releases = this.#ended && !this.#outer ? [] : [...this.#holds.values()];
    this.#outer = undefined;
    this.#paused = false;
    this.#consumer.stage?.upstream.delete(this.#holds);
    const thrown = this.disconnect();
    for (const release of releases) release();
    if (!thrown) return;
    if (this.#consumer.stage) throw thrown;
    // A sink has yet to settle. RxJS reports an error that has no observer as it is configured to.
    new Observable((subscriber) => subscriber.error(thrown)).subscribe();
  }

  /** A finalizer that throws must not keep the ending from being delivered. */
  #unsubscribe(): unknown {
    try {
      return this.#connection.unsubscribe();
    } catch (error) {
      return error;
    }
  }

  get #limit(): number {
    return this.#consumer.maxBufferBytes ?? this.#consumer.stage?.maxBufferBytes ?? DEFAULT_MAX_BUFFER_BYTES;
  }

  /**
   * Whether something may subscribe to the rest of the source when this stage ends. Behind a subscriber that cannot be
   * seen through, that is taken to be so if the source's own value ended the input, as with `take` and windows.
   */
  get #mayHaveSequel(): boolean {
    const { stage } = this.#consumer;
    return !!stage && awaitsEnding(stage.subscriber, !!mark.current && currentOrigin() === stage.origin);
  }

  #receive(input: unknown): void {
    const { accept, operator, sizeOf, stage } = this.#consumer;
    if (stage) stage.origin = currentOrigin();
    let value: T;
    try {
      value = accept(input, operator);
    } catch (error) {
      return this.#fail(error);
    }
    if (this.#paused || this.#delivering) {
      if (!this.#backlog.push(value, this.#limit, sizeOf)) return this.#overflow();
    } else {
      this.#deliver(value);
      if (this.#backlog.count > 0 || this.#ending) this.#flush();
    }
    this.#hold();
  }

  readonly #fail = (error: unknown): void => this.stop(() => this.#consumer.error(error));

  #end(ending: () => void): void {
    this.#ending = ending;
    this.#ended = true;
    this.#flush();
    this.#releaseInput();
    // A stage's last output may be what fills the sink.
    this.#hold();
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
    if (!this.#paused) return;
    const producer = mark.current;
    const { stage } = this.#consumer;
    if (!producer || this.#holds.has(producer)) return;
    if (this.#ended && producer !== this.#outer && !this.#mayHaveSequel) return;
    // In a feedback loop the current producer is downstream, and holding it would deadlock.
    if (!stage || !producer.reaches(stage)) this.#holds.set(producer, producer.hold(this.#limit, this.#fail));
  }

  /** Oldest first, and only while there is room, so that merged sources take turns. */
  #release(): void {
    for (const [producer, release] of this.#holds) {
      if (this.#paused) return;
      this.#holds.delete(producer);
      release();
    }
  }

  /**
   * An input that has ended must not keep a shared source waiting. But an outer source has more inners to start, and
   * what `concat` subscribes to next, such as the next window or the rest of the same source, would miss values.
   * The ending may come from halfway through a stock operator, such as `windowCount`, which a waiting source must not enter.
   */
  #releaseInput(): void {
    if (this.#holds.size === 0 || this.#mayHaveSequel) return;
    const kept = (this.#pacesOuter || mark.current === this.#outer) && this.#outer;
    for (const [producer, release] of this.#holds) {
      if (producer === kept) continue;
      this.#holds.delete(producer);
      if (producer === mark.current) release();
      else onNewStack(release);
    }
  }

  #overflow(): void {
    const { operator, overflow, error } = this.#consumer;
    const limit = this.#limit;
    const message =
      `the consumer is slow, the source cannot be paused, and the queue passed maxBufferBytes (${limit}). ` +
      'Use a source of this library, concatMapPaced or mapPaced for asynchronous steps, or a larger maxBufferBytes';
    this.disconnect();
    (overflow ?? error)(new ByteStreamError('OVERFLOW', operator, message, { limit }));
  }
}
