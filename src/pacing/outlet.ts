import type { Observer } from 'rxjs';
import { DEFAULT_MAX_BUFFER_BYTES } from '../bytes/limits.js';
import type { Emit } from './codec.js';
import { mark, type Producer, withoutProducer, withProducer } from './producer.js';

/** The emitting end of a source or stage. Its owner stops while `held`, and goes on in `onResume`. */
export class Outlet<T> implements Producer {
  /** The holds that this stage has on the producers before it. */
  readonly upstream = new Map<Producer, () => void>();
  /** The holder's limit, so that one option on a sink covers the stages before it. */
  maxBufferBytes = DEFAULT_MAX_BUFFER_BYTES;
  onResume: (() => void) | undefined;
  readonly #subscriber: Observer<T> & { readonly closed: boolean };
  #holds = 0;
  #completing = false;

  constructor(subscriber: Observer<T> & { readonly closed: boolean }) {
    this.#subscriber = subscriber;
  }

  get held(): boolean {
    return this.#holds > 0;
  }

  get closed(): boolean {
    return this.#completing || this.#subscriber.closed;
  }

  next(value: T): void {
    const outer = mark.current;
    mark.current = this;
    try {
      this.#subscriber.next(value);
    } finally {
      mark.current = outer;
    }
  }

  /** Runs a loop that emits for as long as there is room. */
  burst(run: (emit: Emit<T>) => boolean): boolean {
    const subscriber = this.#subscriber;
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
    if (!this.held) this.#emitCompletion();
  }

  error(error: unknown): void {
    if (!this.#subscriber.closed) this.#subscriber.error(error);
  }

  hold(maxBufferBytes: number): () => void {
    this.maxBufferBytes = maxBufferBytes;
    this.#holds++;
    let released = false;
    return () => {
      if (released) return;
      released = true;
      if (--this.#holds > 0 || this.#subscriber.closed) return;
      withoutProducer(() => (this.#completing ? this.#emitCompletion() : this.onResume?.()));
    };
  }

  reaches(other: Producer): boolean {
    if (other === this) return true;
    for (const producer of this.upstream.keys()) if (producer.reaches(other)) return true;
    return false;
  }

  /**
   * Inside `concatMap` a stage holds the outer source. That hold must outlast the completion, or `concatMap` would
   * buffer the outer values, and a later stage must be able to take it over.
   */
  #emitCompletion(): void {
    const holds = [...this.upstream];
    this.upstream.clear();
    withProducer(holds.at(-1)?.[0] ?? mark.current, () => this.#subscriber.complete());
    for (const [, release] of holds) release();
  }
}
