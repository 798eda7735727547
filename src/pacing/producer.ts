/** A source or stage that can be paused from inside the `next` call it is making. */
export interface Producer {
  /** Pauses it until the result is called. `maxBufferBytes` caps what it may queue meanwhile. */
  hold(maxBufferBytes: number): () => void;
  /** Whether it is `other`, or holds `other` directly or through other stages. */
  reaches(other: Producer): boolean;
}

interface Mark {
  current: Producer | undefined;
}

/** The producer whose `next` is running. Every loaded copy of the library shares it, so its shape must not change. */
export const mark: Mark = ((globalThis as Record<symbol, Mark | undefined>)[Symbol.for('rxjs-bytes.producer')] ??= {
  current: undefined,
});

/** Runs `action` so that nothing in it can hold the producer that happens to be emitting. */
export function withoutProducer<T>(action: () => T): T {
  return withProducer(undefined, action);
}

export function withProducer<T>(producer: Producer | undefined, action: () => T): T {
  const outer = mark.current;
  mark.current = producer;
  try {
    return action();
  } finally {
    mark.current = outer;
  }
}
