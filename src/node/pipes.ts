import type { IncomingMessage } from 'node:http';
import type { Readable, Writable } from 'node:stream';
import { giveUp } from './discardBody.js';
import { usedUpError } from './fromInputStream.js';
import { http2StreamOf } from './http2.js';
import { ignoreErrors, isUsedUp, keepsItsError } from './streamState.js';
import { watchReadable } from './watchStream.js';

/** A frame of a function called `pipe`, among the first three of a stack. */
const IN_PIPE = /^.*(\n.*){0,2}\n\s*at [^(\n]*\bpipe\b/;

function isSpent(source: Readable): boolean {
  if (!isUsedUp(source)) return Boolean(source.destroyed) && keepsItsError(source);
  // One that ended with no byte has lost none. But so looks an HTTP stream that was given up.
  return source.readableDidRead !== false || Boolean(http2StreamOf(source) ?? (source as IncomingMessage).aborted);
}

/** Keeps track of the streams that are piped into a `Writable`, since `pipe` passes on no error and no close. */
export class Pipes {
  readonly #out: Writable;
  /** Each stream, with the function that stops watching it. */
  readonly #sources = new Map<Readable, () => void>();
  /** The `drain` listeners of pipes. Minipass emits no `pipe`, and shows itself by nothing else. */
  readonly #listeners = new Set<unknown>();

  constructor(operator: string, out: Writable, onError: (error: unknown) => void, onUnpipe: () => void) {
    this.#out = out;
    const remove = (source: Readable): void => {
      this.#sources.get(source)?.();
      this.#sources.delete(source);
      onUnpipe();
    };
    out.on('pipe', (source: Readable) => {
      if (isSpent(source)) return onError(source.errored ?? usedUpError(operator));
      const onEnd = (error: unknown): void => (error ? onError(error) : remove(source));
      this.#sources.get(source)?.();
      this.#sources.set(source, watchReadable(source, onEnd));
    });
    out.on('unpipe', (source: Readable) => {
      if (!out.destroyed && !out.errored && !isUsedUp(source)) remove(source);
    });
    out.on('removeListener', (event, listener) => event === 'drain' && this.#listeners.delete(listener) && onUnpipe());
    this.#watchDrainListeners();
  }

  get open(): boolean {
    return this.#sources.size + this.#listeners.size > 0;
  }

  /** Whether a stream has emitted `end`, and may yet turn out to have failed. */
  get unconfirmed(): boolean {
    return [...this.#sources.keys()].some(isUsedUp);
  }

  giveUp(): void {
    for (const [source, stopWatching] of this.#sources) {
      ignoreErrors(source);
      stopWatching();
      (source as Partial<Readable>).unpipe?.(this.#out);
      giveUp(source);
    }
  }

  /** A writer's own listener may stay for good, so only the caller tells a pipe's apart. */
  #watchDrainListeners(): void {
    const add = this.#out.on.bind(this.#out);
    const on = (event: string | symbol, listener: (...parts: unknown[]) => void): Writable => {
      if (event === 'drain' && !('listener' in listener)) {
        const caller = { stack: '' };
        Error.captureStackTrace(caller, on);
        const stack = String(caller.stack);
        if (IN_PIPE.test(stack) || !stack.includes('\n')) this.#listeners.add(listener);
      }
      return add(event, listener);
    };
    this.#out.on = on as Writable['on'];
  }
}
