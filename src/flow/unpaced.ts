import { type MonoTypeOperatorFunction, Observable } from 'rxjs';
import { anyValues } from '../pacing/anyValues.js';
import { Intake } from '../pacing/intake.js';
import { withoutProducer } from '../pacing/producer.js';

/**
 * Keeps everything after it from pausing the source, so that a slow branch queues and does not hold a shared one.
 *
 * @example
 * const [forClient$, forLog$] = tee(source$);
 * await Promise.all([toOutputStream(forClient$, client), toOutputStream(forLog$.pipe(unpaced()), slowLog)]);
 */
export function unpaced<T>(): MonoTypeOperatorFunction<T> {
  return (source) =>
    new Observable<T>((subscriber) => {
      const intake = new Intake<T>({
        operator: 'unpaced',
        ...anyValues<T>(),
        next: (value) => withoutProducer(() => subscriber.next(value)),
        complete: () => withoutProducer(() => subscriber.complete()),
        error: (error) => withoutProducer(() => subscriber.error(error)),
      });
      subscriber.add(() => intake.close());
      intake.connect(source);
    });
}
