import type { IncomingMessage, ServerResponse } from 'node:http';
import { catchError, defer, finalize, type Observable, throwError } from 'rxjs';
import { ByteStreamError } from '../../bytes/error.js';
import { fromInputStream } from '../../node/fromInputStream.js';
import { isOver, whenDisconnected } from '../http.js';

const OPERATOR = 'BodyBytes';

export const requestStreams = new WeakMap<IncomingMessage, RequestStream>();

export function bodyIsGone(): ByteStreamError {
  const message = 'the body has been read or discarded. Read it once, before answering, or set spool to read it again';
  return new ByteStreamError('CLOSED', OPERATOR, message);
}

/** The body of one request. What nobody reads is discarded, since destroying it would close the socket unanswered. */
export class RequestStream {
  /** Whether `bytes$` has had a subscriber. */
  wasOpened = false;
  /** Kept because an interceptor that retries the handler makes NestJS ask for the argument again. */
  spooled: Promise<Observable<Uint8Array>> | undefined;
  readonly #request: IncomingMessage;
  readonly #response: ServerResponse;
  #readers = 0;
  #hasGap: boolean;

  static of(request: IncomingMessage, response: ServerResponse): RequestStream {
    const body = requestStreams.get(request) ?? new RequestStream(request, response);
    requestStreams.set(request, body);
    return body;
  }

  private constructor(request: IncomingMessage, response: ServerResponse) {
    this.#request = request;
    this.#response = response;
    this.#hasGap = response.writableFinished;
    response.once('finish', () => {
      // After the response, Node discards the rest of the body without a `data` event.
      if (response.writableEnded && this.#readers === 0) this.#hasGap = true;
    });
  }

  readonly bytes$: Observable<Uint8Array> = defer(() => {
    // Some bytes were discarded, and the subscriber would take the rest for the whole body.
    if (this.#hasGap) throw bodyIsGone();
    const request = this.#request.off('data', this.#noteGap);
    this.wasOpened = true;
    this.#readers++;
    // After the response, Node no longer destroys the request when the client disconnects.
    const stopWatching = request.complete
      ? undefined
      : whenDisconnected(request, () => request.complete || request.destroy());
    return fromInputStream(request, { destroy: false }).pipe(
      catchError((error: unknown) => throwError(() => this.#explain(error))),
      finalize(() => {
        stopWatching?.();
        this.#readers--;
        process.nextTick(() => this.#discard());
      }),
    );
  });

  readonly #noteGap = (): void => {
    this.#hasGap = true;
  };

  #discard(): void {
    if (this.#readers === 0 && this.#request.listenerCount('data') === 0)
      this.#request.once('data', this.#noteGap).resume();
  }

  #explain(cause: unknown): unknown {
    const response = this.#response;
    if (this.#request.complete && (response.writableEnded || !isOver(response))) return cause;
    return new ByteStreamError('TRUNCATED', OPERATOR, 'the client left before the end of the request body', { cause });
  }
}
