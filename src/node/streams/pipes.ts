import type { IncomingMessage } from 'node:http';
import type { Readable, Writable } from 'node:stream';
import { type Adapter, adapterFor } from '../foreign/adapter.js';
import { announceMinipassPipes } from '../foreign/minipassPipe.js';
import { isPipelineListener } from '../foreign/pipelineListener.js';
import { giveUp } from '../http/discardBody.js';
import { http2StreamOf } from '../http/http2.js';
import { beforeCall } from './beforeCall.js';
import { usedUpError } from './errors.js';
import { watchReadable } from './watchStream.js';

/** Whether the stream's bytes were gone before the pipe began. */
function isSpent(source: Readable, adapter: Adapter): boolean {
  if (!adapter.isUsedUp()) return adapter.keepsItsError && adapter.isDestroyed();
  // A stream that ended with no data has lost none. An aborted HTTP stream also ends with no data, so check for that.
  return source.readableDidRead !== false || Boolean(http2StreamOf(source) ?? (source as IncomingMessage).aborted);
}

/** Keeps track of the streams that are piped into a `Writable`, since `pipe` passes on no error and no close. */
export class Pipes {
  /** Whether the last stream was destroyed just before its `end`. `pipe` then leaves the target open. */
  abandoned = false;
  readonly #out: Writable;
  readonly #sources = new Map<Readable, { adapter: Adapter; stopWatching: () => void }>();
  /** The `drain` listener of each `pipeline` that is copying an iterable or a web stream. */
  readonly #loops = new Set<unknown>();

  constructor(operator: string, out: Writable, onError: (error: unknown) => void, onUnpipe: () => void) {
    this.#out = out;
    const remove = (source: Readable): void => {
      this.#sources.get(source)?.stopWatching();
      this.#sources.delete(source);
      this.abandoned = source.destroyed && source.readableEnded === false;
      onUnpipe();
    };
    out.on('pipe', (source: Readable) => {
      const adapter = adapterFor(source);
      if (isSpent(source, adapter)) return onError(source.errored ?? usedUpError(operator));
      this.#sources.get(source)?.stopWatching();
      const stopWatching = watchReadable(source, adapter, (error) => (error ? onError(error) : remove(source)));
      this.#sources.set(source, { adapter, stopWatching });
    });
    out.on('unpipe', (source: Readable) => {
      // A stream also unpipes at its `end`, which may yet turn out to be a failure.
      if (!out.destroyed && !out.errored && !this.#sources.get(source)?.adapter.isUsedUp()) remove(source);
    });
    announceMinipassPipes(out);
    beforeCall(out, 'on', ([event, listener]) => {
      if (event === 'drain' && isPipelineListener(listener)) this.#loops.add(listener);
    });
    beforeCall(out, 'off', ([, listener]) => this.#loops.delete(listener) && onUnpipe());
  }

  get open(): boolean {
    return this.#sources.size + this.#loops.size > 0;
  }

  /** Whether a stream has emitted `end`, and may yet turn out to have failed. */
  get unconfirmed(): boolean {
    return [...this.#sources.values()].some(({ adapter }) => adapter.isUsedUp());
  }

  giveUp(): void {
    for (const [source, { stopWatching }] of this.#sources) {
      stopWatching();
      (source as Partial<Readable>).unpipe?.(this.#out);
      giveUp(source);
    }
  }
}
