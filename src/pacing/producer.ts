/** A source or stage that can be paused from inside the `next` call it is making. */
export interface Producer {
  /** For a stage, the source that its latest value came from. */
  origin?: Producer | undefined;
  /**
   * Pauses it until the result is called. `maxBufferBytes` caps what it may queue meanwhile. `onThrow` gets what is
   * thrown once its own subscriber can hear no error, as by a `finalize` during its completion.
   */
  hold(maxBufferBytes: number, onThrow?: (error: unknown) => void): () => void;
  /** Whether it is `other`, or holds `other` directly or through other stages. */
  reaches(other: Producer): boolean;
}

/** The producers that one input holds, each with its release. */
export type Holds = Map<Producer, () => void>;

interface Mark {
  current: Producer | undefined;
}

/** The producer whose `next` is running. Every loaded copy of the library shares it, so its shape must not change. */
export const mark: Mark = ((globalThis as Record<symbol, Mark | undefined>)[Symbol.for('rxjs-bytes.producer')] ??= {
  current: undefined,
});

export const currentOrigin = (): Producer | undefined => mark.current?.origin ?? mark.current;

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
