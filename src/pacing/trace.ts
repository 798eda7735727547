import { type Holder, mark, type Producer } from './producer.js';

export interface Hold {
  readonly holder: Holder;
  readonly producer: Producer;
}

/** The holds that were taken since it started, and are still in place. */
export class Trace {
  readonly holds = new Set<Hold>();
  /** How many holds it has seen. While that grows, something is moving. */
  count = 0;

  constructor() {
    (mark.traces ??= new Set()).add(this);
    mark.onHold = record;
  }

  stop(): void {
    mark.traces?.delete(this);
    if (mark.traces?.size === 0) mark.onHold = undefined;
  }
}

function record(producer: Producer, holder: Holder): () => void {
  const hold = { holder, producer };
  for (const trace of mark.traces ?? []) {
    trace.holds.add(hold);
    trace.count++;
  }
  return () => mark.traces?.forEach((trace) => trace.holds.delete(hold));
}
