import type { IncomingMessage } from 'node:http';
import type { Readable, Writable } from 'node:stream';
import { beforeCall } from '../foreign/beforeCall.js';
import { giveUp } from '../http/discardBody.js';
import { usedUpError } from '../fromInputStream.js';
import { http2StreamOf } from '../http/http2.js';
import { findPipingMinipass } from '../foreign/minipassPipe.js';
import { ignoreErrors, isUsedUp, keepsItsError } from '../foreign/streamState.js';
import { watchReadable } from './watchStream.js';

type Listener = (...parts: unknown[]) => void;

/** Among a stack's first three frames, a `pipe`, or the loop in which `pipeline` copies an iterable or a web stream. */
const IN_PIPE = /^.*(\n.*){0,2}\n\s*at [^(\n]*\b(pipe|pumpToNode)\b/;
/** Minipass listens from the constructor of its record of a pipe. */
const IN_MINIPASS_PIPE = /^.*\n\s*at new .*(\n.*)?\n\s*at [^(\n]*\bpipe\b/;

const watched = new WeakSet<Writable>();

function announcePipe(target: unknown, source: unknown): void {
  if (watched.has(target as Writable)) (target as Writable).emit('pipe', source);
}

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
  /** The `drain` listeners of pipes, since not all emit `pipe` and `unpipe`. That of a minipass comes with its stream. */
  readonly #listeners = new Map<Listener, Readable | undefined>();

  constructor(operator: string, out: Writable, onError: (error: unknown) => void, onUnpipe: () => void) {
    this.#out = out;
    watched.add(out);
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
    this.#watchDrainListeners((minipass) => {
      if (minipass) out.emit('unpipe', minipass);
      onUnpipe();
    });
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
  #watchDrainListeners(onRemoved: (source: Readable | undefined) => void): void {
    const out = this.#out;
    const [add, remove] = [out.on.bind(out), out.removeListener.bind(out)];
    const on = (event: string | symbol, listener: Listener): Writable => {
      if (event === 'drain' && !('listener' in listener)) {
        const caller = { stack: '' };
        Error.captureStackTrace(caller, on);
        const stack = String(caller.stack);
        const isBlank = !stack.includes('\n');
        if (isBlank || IN_PIPE.test(stack)) this.#listeners.set(listener, undefined);
        if (isBlank || IN_MINIPASS_PIPE.test(stack)) findPipingMinipass(out, (source) => this.#adopt(source, listener));
      }
      return add(event, listener);
    };
    // On Node 20, a stream emits no `removeListener` for an event's last listener.
    const off = (event: string | symbol, listener: Listener): Writable => {
      remove(event, listener);
      const source = this.#listeners.get(listener);
      if (event === 'drain' && this.#listeners.delete(listener)) onRemoved(source);
      return out;
    };
    Object.assign(out, { on, off, removeListener: off });
  }

  #adopt(minipass: Readable, listener: Listener): void {
    if (!this.#listeners.has(listener)) return;
    this.#listeners.set(listener, minipass);
    this.#out.emit('pipe', minipass);
    // Once it is used up or destroyed, its `pipe` would not show itself at all.
    beforeCall(minipass, 'pipe', announcePipe);
  }
}
