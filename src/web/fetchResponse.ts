import { Observable } from 'rxjs';
import { onAbort } from '../pacing/abort.js';
import { Context } from '../pacing/context.js';

export type Send = (input: RequestInfo | URL, init: RequestInit) => Promise<Response>;

/**
 * Fetches, and mirrors what `read` makes of the response. Unsubscribing aborts the request. An error does not, so
 * that a response that comes with the error can still be read.
 */
export function fetchResponse<T>(
  input: RequestInfo | URL,
  init: RequestInit,
  read: (response: Response) => Observable<T>,
  send: Send = (request, options) => fetch(request, options),
): Observable<T> {
  return new Observable<T>((subscriber) => {
    const controller = new AbortController();
    const context = new Context();
    let failed = false;
    const fail = (error: unknown): void => {
      failed = true;
      subscriber.error(error);
    };
    subscriber.add(() => failed || controller.abort());
    subscriber.add(
      onAbort(init.signal ?? (input as Partial<Request>).signal, (reason) => {
        controller.abort(reason);
        context.enter(() => fail(reason));
      }),
    );
    if (subscriber.closed) return;
    // A request's body can be sent once, and each subscription needs it.
    const request = typeof input === 'object' && 'clone' in input ? input.clone() : undefined;
    // Any option at all, such as the signal, makes `fetch` forget these two.
    const referrer = request && {
      referrer: init.referrer ?? request.referrer,
      referrerPolicy: init.referrerPolicy ?? request.referrerPolicy,
    };
    send(request ?? input, { ...init, ...referrer, signal: controller.signal })
      .then((response) => {
        if (subscriber.closed) return;
        subscriber.add(
          read(response).subscribe({
            next: (value) => subscriber.next(value),
            complete: () => subscriber.complete(),
            error: fail,
          }),
        );
      })
      .catch((error: unknown) => {
        controller.abort();
        if (!subscriber.closed) fail(error);
      });
  });
}
