import type { Observer } from 'rxjs';
import { DEFAULT_MAX_BUFFER_BYTES } from '../bytes/limits.js';
import type { Emit } from './codec.js';
import { type Holds, mark, type Producer, withoutProducer, withProducer } from './producer.js';
import { onNewStack, stackPressure, WAIT_TO_EMIT, WAIT_TO_END } from './stack.js';

/** The emitting end of a source or stage. Its owner stops while `held`, and goes on in `onResume`. */
export class Outlet<T> implements Producer {
  /** The holds that this stage has on the producers before it, for each of its inputs. */
  readonly upstream = new Set<Holds>();
  /** The holder's limit, so that one option on a sink covers the stages before it. */
  maxBufferBytes = DEFAULT_MAX_BUFFER_BYTES;
  /** Assign a named function: V8 tenures a literal that is assigned to a property, and all that it refers to. */
  onResume: (() => void) | undefined;
  origin: Producer | undefined;
  readonly subscriber: Observer<T> & { readonly closed: boolean };
  #holds = 0;
  #completing = false;
  /** Set while an ending would deepen a recursion. */
  #deep = false;
  #onThrow: ((error: unknown) => void) | undefined;

  constructor(subscriber: Observer<T> & { readonly closed: boolean }) {
    this.subscriber = subscriber;
  }

  get held(): boolean {
    return this.#holds > 0;
  }

  get closed(): boolean {
    return this.#completing || this.subscriber.closed;
  }

  /** Runs what may emit and end during the subscription, so that no number of them in a row overflows the stack. */
  start(action: () => void): void {
    const pressure = stackPressure(this.subscriber);
    if (pressure === WAIT_TO_EMIT) this.#holdUntilUnwound();
    this.#deep = pressure >= WAIT_TO_END;
    action();
    this.#deep = false;
  }

  next(value: T): void {
    const outer = mark.current;
    mark.current = this;
    try {
      this.subscriber.next(value);
    } finally {
      mark.current = outer;
    }
  }

  /** Runs a loop that emits for as long as there is room. */
  burst(run: (emit: Emit<T>) => boolean): boolean {
    const subscriber = this.subscriber;
    return withProducer(this, () =>
      run((value) => {
        subscriber.next(value);
        return this.#holds === 0 && !subscriber.closed;
      }),
    );
  }

  /** Waits for the release: completing now would let `concat` or `repeat` start the next source on a full sink. */
  complete(): void {
    this.#completing = true;
    if (this.#deep) this.#holdUntilUnwound();
    if (!this.held) this.#emitCompletion();
  }

  error(error: unknown): void {
    const notify = (): void => this.#guard(() => this.subscriber.closed || this.subscriber.error(error));
    if (!this.#deep) return notify();
    // Closed, and held for good, so that nothing overtakes the error.
    this.#completing = true;
    this.#holds++;
    onNewStack(notify);
  }

  hold(maxBufferBytes: number, onThrow = this.#onThrow): () => void {
    this.maxBufferBytes = maxBufferBytes;
    this.#onThrow = onThrow;
    this.#holds++;
    let released = false;
    return () => {
      if (released) return;
      released = true;
      if (--this.#holds > 0 || this.subscriber.closed) return;
      this.#guard(() => withoutProducer(() => (this.#completing ? this.#emitCompletion() : this.onResume?.())));
    };
  }

  reaches(other: Producer): boolean {
    if (other === this) return true;
    for (const holds of this.upstream) for (const [producer] of holds) if (producer.reaches(other)) return true;
    return false;
  }

  #holdUntilUnwound(): void {
    onNewStack(this.hold(this.maxBufferBytes));
  }

  /** A throw would reach whoever happened to release the hold, and leave the stream without an ending. */
  #guard(action: () => unknown): void {
    try {
      action();
    } catch (error) {
      if (!this.subscriber.closed) this.subscriber.error(error);
      else if (this.#onThrow) this.#onThrow(error);
      else throw error;
    }
  }

  /**
   * Inside `concatMap` a stage holds the outer source. That hold must outlast the completion, or `concatMap` would
   * buffer the outer values, and a later stage must be able to take it over.
   */
  #emitCompletion(): void {
    const holds = [...this.upstream].flatMap((ofInput) => [...ofInput]);
    for (const ofInput of this.upstream) ofInput.clear();
    this.#guard(() => withProducer(holds.at(-1)?.[0] ?? mark.current, () => this.subscriber.complete()));
    // Another producer's value may be halfway through a stock operator, which must not be entered again.
    for (const [producer, release] of holds) {
      if ((mark.current ?? producer) === producer) release();
      else onNewStack(release);
    }
  }
}
