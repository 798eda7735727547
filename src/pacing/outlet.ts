import type { Observer } from 'rxjs';
import { DEFAULT_MAX_BUFFER_BYTES } from '../bytes/limits.js';
import type { Emit } from './codec.js';
import { Context } from './context.js';
import { OuterHold } from './outerHold.js';
import {
  type Holder,
  type Holds,
  type Label,
  mark,
  openProducer,
  type Producer,
  type Release,
  releaseAtEnding,
  withoutProducer,
  withProducer,
} from './producer.js';
import { onNewStack, stackPressure, WAIT_TO_EMIT, WAIT_TO_END } from './stack.js';
import type { Link } from './subscribers.js';

/**
 * The emitting end of a source or operator, for one subscription. Its owner stops while `held`, and goes on in
 * `onResume`.
 *
 * `onResume`, `onTeardown`, errors and completions run in the subscription's async context. `next` does not switch
 * to it, as most callers are already there: one that emits from an event uses `context.run`.
 */
export class Outlet<T> implements Producer {
  readonly subscriber: Observer<T> & Link;
  readonly label: Label;
  readonly context = new Context();
  /** The holds that this operator has on the producers before it, for each of its inputs. */
  readonly upstream = new Set<Holds>();
  /** The holder's limit, so that one option on a sink covers the operators before it. */
  maxBufferBytes = DEFAULT_MAX_BUFFER_BYTES;
  /** Assign a named function: V8 keeps a literal that is assigned to a property, and all it refers to, for long. */
  onResume: (() => void) | undefined;
  origin: Producer | undefined;
  /** Set on an inner of `concatMap` and the like, while it starts and for as long as its outer source waits for it. */
  outerHold: OuterHold | undefined;
  holdCount = 0;
  /** Set when the completion or the error is decided, but has yet to be emitted. */
  #ending = false;
  /** Set while the subscription starts on a stack so deep that ending now could overflow it. */
  #endsOnNewStack = false;
  #onThrow: ((error: unknown) => void) | undefined;

  constructor(subscriber: Observer<T> & Pick<Link, 'closed' | 'add'>, label: Label) {
    this.subscriber = subscriber;
    this.label = label;
  }

  get held(): boolean {
    return this.holdCount > 0;
  }

  get closed(): boolean {
    return this.#ending || this.subscriber.closed;
  }

  get outer(): Producer | undefined {
    return this.outerHold?.source;
  }

  /** Runs the part of a subscription that may emit and end synchronously. */
  start(action: () => void): void {
    const pressure = stackPressure(this.subscriber);
    if (pressure === WAIT_TO_EMIT) this.#holdUntilNewStack();
    this.#endsOnNewStack = pressure >= WAIT_TO_END;
    const outer = openProducer(mark.current);
    if (outer) (this.outerHold = new OuterHold(this, outer)).startInner(action);
    else action();
    this.#endsOnNewStack = false;
  }

  onTeardown(teardown: () => void): void {
    this.subscriber.add(() => this.context.enter(teardown));
  }

  next(value: T): void {
    const before = mark.current;
    mark.current = this;
    try {
      this.subscriber.next(value);
    } finally {
      mark.current = before;
    }
  }

  /** Runs a loop that emits for as long as there is room. */
  burst(run: (emit: Emit<T>) => boolean): boolean {
    const subscriber = this.subscriber;
    return withProducer(this, () =>
      run((value) => {
        subscriber.next(value);
        return this.holdCount === 0 && !subscriber.closed;
      }),
    );
  }

  /** Waits for the release: completing now would let `concat` or `repeat` start the next source on a full sink. */
  complete(): void {
    this.#ending = true;
    if (this.#endsOnNewStack) this.#holdUntilNewStack();
    if (!this.held) this.context.run(() => this.#emitCompletion());
  }

  /** Does not wait for the release, since a sink that has stalled must still hear of it. */
  error(error: unknown): void {
    if (!this.#endsOnNewStack) return this.#emitError(error);
    // Closed and held meanwhile, so that nothing overtakes the error.
    this.#ending = true;
    this.holdCount++;
    onNewStack(() => {
      this.holdCount--;
      this.#emitError(error);
    });
  }

  hold(maxBufferBytes: number, onThrow = this.#onThrow, holder?: Holder): Release {
    this.maxBufferBytes = maxBufferBytes;
    this.#onThrow = onThrow;
    this.holdCount++;
    const onRelease = holder && mark.onHold?.(this, holder);
    let released = false;
    const release: Release = (later) => {
      if (released) return;
      if (later && this.holdCount === 1) return onNewStack(release);
      released = true;
      onRelease?.();
      if (--this.holdCount > 0) return;
      if (this.subscriber.closed) this.outerHold?.release();
      else this.context.enter(() => this.#resume());
    };
    return release;
  }

  reaches(other: Producer): boolean {
    if (other === this) return true;
    for (const holds of this.upstream) for (const [producer] of holds) if (producer.reaches(other)) return true;
    return false;
  }

  #resume(): void {
    this.#guard(() => withoutProducer(() => (this.#ending ? this.#emitCompletion() : this.onResume?.())));
  }

  #holdUntilNewStack(): void {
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

  /** An inner marks itself, so that what `catchError` or `retry` subscribes to next finds the outer source. */
  #emitError(error: unknown): void {
    const notify = (): void => this.#guard(() => this.subscriber.closed || this.subscriber.error(error));
    withProducer(this.outerHold ? this : mark.current, () => this.context.run(notify));
  }

  /**
   * An inner's hold on its outer source must outlast the completion, or `concatMap` would queue the outer values. The
   * held producer is marked meanwhile, so that whatever the completion starts or fills can hold it in turn.
   */
  #emitCompletion(): void {
    const holds: [Producer, Release][] = [];
    for (const ofInput of this.upstream) {
      holds.push(...ofInput);
      ofInput.clear();
    }
    this.outerHold = undefined;
    this.#guard(() => withProducer(holds.at(-1)?.[0] ?? mark.current, () => this.subscriber.complete()));
    // With no producer running, the call came from a release or an event, and not from inside a stock operator.
    for (const [producer, release] of holds) releaseAtEnding(producer, release, mark.current ?? producer);
  }
}

/** An operator's outlet, as its inputs see it. */
export type Stage = Omit<Outlet<never>, 'burst'>;
