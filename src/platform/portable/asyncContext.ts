/** Browsers have no `AsyncLocalStorage`, so there is nothing to restore. */
export class AsyncContext {
  run<A, R>(action: (argument: A) => R, argument?: A): R {
    return action(argument as A);
  }
}
