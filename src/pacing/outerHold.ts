import { Subscription } from 'rxjs';
import type { Stage } from './outlet.js';
import { mark, openProducer, type Producer, type Release, withProducer } from './producer.js';
import { chainOf, type Link } from './subscribers.js';

/**
 * Keeps the outer source of `concatMap` waiting for an inner that ends early.
 *
 * An inner is subscribed to inside the outer source's `next`, so its input holds that source like any other. But
 * `take`, `takeBytes` or an error can end that input before `concatMap` knows that the inner is over. Released then,
 * the outer source would run to its end into the queue of `concatMap`, where nothing holds it.
 */
export class OuterHold {
  source: Producer;
  readonly #inner: Stage;
  #release: Release | undefined;
  #watching: Subscription | undefined;

  constructor(inner: Stage, source: Producer) {
    this.#inner = inner;
    this.source = source;
  }

  startInner(subscribe: () => void): void {
    const inner = this.#inner;
    const { source } = this;
    const holdsBefore = source.holdCount ?? 0;
    // Read now, since RxJS forgets it on unsubscribing.
    const downstream = chainOf(inner.subscriber);
    withProducer(source, subscribe);
    // An inner that has completed has let go already.
    if (!inner.outerHold) return;

    // As with `first()`: the value that filled the sink also ended the inner.
    const endedAtOnce = inner.subscriber.closed;
    if (endedAtOnce && inner.held) this.take();
    if (!this.#release && (source.holdCount ?? 0) <= holdsBefore) inner.outerHold = undefined;
    else inner.subscriber.add(() => this.#afterUnsubscribing(downstream, endedAtOnce || mark.current === inner));
  }

  /** Holds the outer source until the inner is over. */
  take(): void {
    const inner = this.#inner;
    const source = openProducer(this.source);
    if (!source || this.#release || source.reaches(inner)) return;
    this.source = source;
    this.#release = source.hold(inner.maxBufferBytes, undefined, inner);
    inner.upstream.add(new Map([[source, this.#release]]));
  }

  /** Takes over from the inner's input, and from the operators before it, which are about to let go. */
  takeOver(): void {
    if (openProducer(this.source)?.held) this.take();
  }

  release(later?: boolean): void {
    this.#release?.(later);
    this.#watching?.unsubscribe();
  }

  /**
   * While the sink holds an inner that has ended, that hold stands for one on the outer source: the outlet calls
   * `release` when it ends. But a source may be shared, and must not wait for a pipeline that has left, so the nearest
   * subscriber that is still open is watched too.
   *
   * Otherwise the outer source goes on, but `later`: `concatMap` frees its slot only after this teardown.
   */
  #afterUnsubscribing(downstream: Link[], endedItself: boolean): void {
    const inner = this.#inner;
    if (!inner.outerHold) return;
    const output = endedItself && inner.held && downstream.find(({ closed }) => !closed);
    if (!output) return this.release(true);
    // `catchError` closes the inner first, and what follows it later in the same call.
    const isSameCall = (): boolean => mark.current === inner || mark.current === this.source;
    output.add((this.#watching = new Subscription(() => this.#afterUnsubscribing(downstream, isSameCall()))));
  }
}
