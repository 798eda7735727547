/** What an RxJS 7 subscriber shows of the way downstream. Only `closed` is public, so the rest may be missing. */
export interface Link {
  readonly closed?: boolean;
  readonly destination?: Link;
  readonly onFinalize?: unknown;
  readonly _complete?: unknown;
  readonly _error?: unknown;
  // These two are ours. In a `WeakMap` they would make a short subscription a tenth slower.
  /** From the subscriber at a stage's input to the one at its output. */
  leadsTo?: Link;
  /** On a consumer that has had a stage start while the stack had room. */
  established?: boolean;
}

/** Nothing follows a sink. */
export const SINK: Link = { closed: true };

/** The subscriber at the end of a chain of stock operators. */
export function consumerOf(link: Link): Link {
  return link.destination ? consumerOf(link.destination) : link;
}

/** Whether a stock operator downstream acts on the ending, as `concat` and `repeat` do by subscribing to something. */
export function awaitsEnding(link: Link | undefined, whenUnknown: boolean): boolean {
  if (!link) return whenUnknown;
  if (link.closed) return false;
  const plain = Object.getPrototypeOf(link) as Link;
  const [completes, fails] = [link._complete !== plain._complete, link._error !== plain._error];
  const isTap = completes && fails && link.onFinalize;
  return ((completes || fails) && !isTap) || awaitsEnding(link.leadsTo ?? link.destination, whenUnknown);
}
