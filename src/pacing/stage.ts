import { Observable, type OperatorFunction } from 'rxjs';
import { anyValues } from './anyValues.js';
import { Intake } from './intake.js';
import { Outlet, type Stage } from './outlet.js';
import { labelOf } from './producer.js';

/** Makes a source that calls `start` with a new outlet for each subscription. */
export function createSource<T>(operator: string, start: (outlet: Outlet<T>) => void): Observable<T> {
  const label = labelOf(operator);
  return new Observable<T>((subscriber) => start(new Outlet(subscriber, label)));
}

/** Makes an operator that calls `start` with a new outlet for each subscription. */
export function createStage<T, R>(
  operator: string,
  start: (source: Observable<T>, outlet: Outlet<R>) => void,
): OperatorFunction<T, R> {
  const label = labelOf(operator);
  return (source) => new Observable<R>((subscriber) => start(source, new Outlet(subscriber, label)));
}

/** For a stage that may have work left when its source ends. It calls `passOn` once that work is out. */
export function deferringIntake<T>(
  stage: Stage,
  maxBufferBytes: number | undefined,
  onEnd: (passOn: () => void) => void,
  next: (value: T) => void,
): Intake<T> {
  return new Intake<T>({
    operator: stage.label.operator,
    ...anyValues<T>(),
    maxBufferBytes,
    stage,
    next,
    complete: () => onEnd(() => stage.complete()),
    error: (error) => onEnd(() => stage.error(error)),
    overflow: (error) => stage.error(error),
  });
}
