import { Observable } from 'rxjs';
import { Context } from '../../pacing/context.js';

/** NestJS unsubscribes inside the socket's `close` event. This lets `finalize` see the request's async context. */
export function unsubscribeInOwnContext<T>(source: Observable<T>): Observable<T> {
  return new Observable<T>((subscriber) => {
    const context = new Context();
    // Not the subscriber itself, which RxJS would link to the source's teardown directly.
    const subscription = source.subscribe({
      next: (value) => subscriber.next(value),
      error: (error: unknown) => subscriber.error(error),
      complete: () => subscriber.complete(),
    });
    return () => context.enter(() => subscription.unsubscribe());
  });
}
