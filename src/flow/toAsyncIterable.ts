import type { Observable } from 'rxjs';
import { onAbort } from '../pacing/abort.js';
import { anyValues } from '../pacing/anyValues.js';
import { Intake } from '../pacing/intake.js';
import { ignore } from '../pacing/pull.js';
import { bufferLimit, type BufferOptions, checkSource } from '../pacing/sinkOptions.js';

export interface ToAsyncIterableOptions extends BufferOptions {
  /** Unsubscribes, and fails the loop with the signal's reason. */
  signal?: AbortSignal;
}

interface Request<T> {
  resolve: (step: IteratorResult<T, undefined>) => void;
  reject: (error: unknown) => void;
}

function iterate<T>(
  source: Observable<T>,
  maxBufferBytes: number,
  signal: AbortSignal | undefined,
): AsyncIterableIterator<T> {
  const done = { done: true, value: undefined } as const;
  const requests: Request<T>[] = [];
  let connected = false;
  let ended = false;
  let failure: { error: unknown } | undefined;
  let stopListening = ignore;

  const answerAfterEnd = (): void => {
    for (const { resolve, reject } of requests.splice(0)) {
      if (failure) reject(failure.error);
      else resolve(done);
      failure = undefined;
    }
  };
  const end = (outcome?: { error: unknown }): void => {
    ended = true;
    failure = outcome;
    stopListening();
    intake.close();
    answerAfterEnd();
  };
  const intake = new Intake<T>({
    operator: 'toAsyncIterable',
    ...anyValues<T>(),
    maxBufferBytes,
    next(value) {
      requests.shift()?.resolve({ done: false, value });
      if (requests.length === 0) intake.pause();
    },
    complete: () => end(),
    error: (error) => end({ error }),
  });

  return {
    next: () =>
      new Promise((resolve, reject) => {
        requests.push({ resolve, reject });
        if (ended) return answerAfterEnd();
        if (connected) return intake.resume();
        connected = true;
        stopListening = onAbort(signal, (error) => end({ error }));
        intake.connect(source);
      }),
    return() {
      end();
      return Promise.resolve(done);
    },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}

/**
 * Reads an Observable with `for await`: each loop subscribes, the source waits for the loop's body, and leaving
 * the loop unsubscribes.
 *
 * @example
 * for await (const line of toAsyncIterable(fromFile(path).pipe(splitLines()))) await insert(line);
 */
export function toAsyncIterable<T>(source: Observable<T>, options: ToAsyncIterableOptions = {}): AsyncIterable<T> {
  checkSource('toAsyncIterable', source);
  const maxBufferBytes = bufferLimit('toAsyncIterable', options);
  return { [Symbol.asyncIterator]: () => iterate(source, maxBufferBytes, options.signal) };
}
