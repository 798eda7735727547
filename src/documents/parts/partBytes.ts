import { Observable } from 'rxjs';
import { ByteQueue } from '../../bytes/byteQueue.js';
import { ByteStreamError } from '../../bytes/error.js';
import { Outlet } from '../../pacing/outlet.js';
import type { Label } from '../../pacing/producer.js';

export type Ending = 'complete' | { error: unknown };

/** The decoded bytes of one part, on their way to its one subscriber. */
export class PartBytes {
  readonly #operator: string;
  /** `undefined` once the part is skipped. */
  #queue: ByteQueue | undefined = new ByteQueue();
  #ending: Ending | undefined;
  #outlet: Outlet<Uint8Array> | undefined;

  constructor(operator: string) {
    this.#operator = operator;
  }

  push(bytes: Uint8Array): void {
    this.#queue?.push(bytes);
  }

  /** Only the first call counts. */
  end(ending: Ending): void {
    this.#ending ??= ending;
  }

  /** After either callback, `deliver` may be able to go on. */
  observable(label: Label, onSubscribe: () => void, onResume: () => void): Observable<Uint8Array> {
    return new Observable<Uint8Array>((subscriber) => {
      if (this.#outlet)
        throw this.#closed('bytes$ is for one subscriber. To read it twice, use connect(), tee() or spool()');
      if (!this.#queue) throw this.#skipped();
      this.#outlet = new Outlet(subscriber, label);
      this.#outlet.onResume = onResume;
      onSubscribe();
    });
  }

  /** Emits all that there is room for. Returns whether the subscriber waits for more of the document. */
  deliver(): boolean {
    const outlet = this.#outlet;
    const queue = this.#queue;
    if (!outlet || !queue) return false;
    outlet.context.run(() => {
      while (queue.length > 0 && !outlet.held && !outlet.closed) outlet.next(queue.take(queue.contiguous));
    });
    const ending = this.#ending;
    if (queue.length > 0 || outlet.closed) return false;
    if (ending === 'complete') outlet.complete();
    else if (ending) outlet.error(ending.error);
    return !ending && !outlet.held;
  }

  /** Drops what is unread and all that is to come. A subscriber must not take that for the end. */
  skip(cause?: { error: unknown }): void {
    this.#queue = undefined;
    if (this.#outlet?.closed === false) this.#outlet.error(cause ? cause.error : this.#skipped());
  }

  #skipped(): ByteStreamError {
    return this.#closed(
      "the part was skipped, as the function's result had ended or been unsubscribed from. Return what reads bytes$",
    );
  }

  #closed(message: string): ByteStreamError {
    return new ByteStreamError('CLOSED', this.#operator, message);
  }
}
