/*
 * The only place that reads private fields of RxJS 7's subscribers. It tells what is downstream of an operator, which
 * no public API does.
 *
 * We tried doing without, on 3,150 generated programs. Always keeping a hold past the end of its input made 180 of
 * them stall, and always releasing it made 449 lose values. Where a field is missing, the walk ends early, as it does
 * at a `Subject` or a hand-written operator. `test/programs` notices that.
 */

import type { Subscription } from 'rxjs';

/** A subscriber, as one link in the chain from an operator to whoever consumes its output. */
export interface Link extends Pick<Subscription, 'closed' | 'add'> {
  /** The next subscriber downstream. RxJS clears it on unsubscribing. */
  readonly destination?: Link;
  readonly onFinalize?: unknown;
  readonly _complete?: unknown;
  readonly _error?: unknown;
  // These two are ours. In a `WeakMap` they would make a short subscription a tenth slower.
  /** Leads from the input of one of our operators to its output. */
  leadsTo?: Link;
  /** Set on a consumer that has had an operator start while the stack had room. */
  established?: boolean;
}

/** Nothing follows a sink. */
export const SINK = { closed: true } as Link;

/** The end of a chain of stock operators. */
export function consumerOf(link: Link): Link {
  return link.destination ? consumerOf(link.destination) : link;
}

/** The subscribers of a chain of stock operators, nearest first. */
export function chainOf(first: Link): Link[] {
  const chain = [];
  // The last destination is the user's observer, which is no subscriber.
  for (let link = first; link.destination; link = link.destination) chain.push(link);
  return chain;
}

/**
 * Whether a stock operator downstream acts on an error or a completion, as `concat` and `repeat` do by subscribing to
 * something. Gives `whenUnknown` if the chain ends at a subscriber that is not one of our sinks.
 */
export function actsOnEnding(link: Link | undefined, whenUnknown: boolean): boolean {
  if (!link) return whenUnknown;
  if (link.closed) return false;
  const plain = Object.getPrototypeOf(link) as Link;
  const [completes, fails] = [link._complete !== plain._complete, link._error !== plain._error];
  // `tap` handles both, but only passes them on.
  const isTap = completes && fails && link.onFinalize;
  return ((completes || fails) && !isTap) || actsOnEnding(link.leadsTo ?? link.destination, whenUnknown);
}
