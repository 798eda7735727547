import type { Outlet } from './outlet.js';

export type Pulled<T> = { done: true } | { done?: false; value: T };

/** Feeds an outlet from an asynchronous `pull`, one call at a time and none while it is held. */
export function pullInto<T>(outlet: Outlet<T>, pull: () => PromiseLike<Pulled<T>>): void {
  let pulling = false;
  const run = async (): Promise<void> => {
    if (pulling) return;
    pulling = true;
    try {
      while (!outlet.held && !outlet.closed) {
        const step = await pull();
        if (outlet.closed) break;
        if (step.done) outlet.complete();
        else outlet.next(step.value);
      }
    } catch (error) {
      outlet.error(error);
    }
    pulling = false;
  };
  const resume = (): void => void run();
  outlet.onResume = resume;
  void run();
}

/** For a failure that nobody is left to hear of, such as one during teardown. */
export function ignore(): void {}
