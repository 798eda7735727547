import { Observable } from 'rxjs';
import { Context } from '../../pacing/context.js';

/** When a client leaves, NestJS unsubscribes from the socket's event, where `finalize` would see no request's stores. */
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
