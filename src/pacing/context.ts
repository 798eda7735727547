import { AsyncContext } from '#platform';

/** What this needs of a zone of zone.js. */
interface Zone {
  run<R>(action: () => R): R;
}

const currentZone = (): Zone | undefined => (globalThis as { Zone?: { current: Zone } }).Zone?.current;

let subscribing: Context | undefined;

/**
 * The `AsyncLocalStorage` stores and the zone in which a subscription was made.
 *
 * A release, or a stream's event, can come from another request's code. Without this, the callbacks of one request
 * would then see the stores of another.
 *
 * `run` restores only the stores, and is for values that pass straight through. Their zone is left alone, because
 * Angular code picks it on purpose: entering Angular's zone would run change detection for each of them.
 */
export class Context extends AsyncContext {
  /** The context of the operator or sink that made this subscription. What it receives from here needs no switch. */
  readonly downstream = subscribing;
  readonly #zone = currentZone();

  /** Restores the zone as well as the stores. */
  enter<R>(action: () => R): R {
    const zone = this.#zone;
    return zone && zone !== currentZone() ? zone.run(() => this.run(action)) : this.run(action);
  }
}

/** Makes `context` the `downstream` of every context that is created during `subscribe`. */
export function subscribeFrom(context: Context, subscribe: () => void): void {
  const before = subscribing;
  subscribing = context;
  try {
    subscribe();
  } finally {
    subscribing = before;
  }
}
