import { AsyncResource } from 'node:async_hooks';

/** The stores of every `AsyncLocalStorage`, as they were when this was created. */
export class AsyncContext {
  readonly #resource = new AsyncResource('rxjs-bytes');

  run<A, R>(action: (argument: A) => R, argument?: A): R {
    return this.#resource.runInAsyncScope(action, undefined, argument as A);
  }
}
