import { NgZone } from '@angular/core';
import { Observable } from 'rxjs';
import { ByteQueue } from '../bytes/byteQueue.js';
import { MiB } from '../bytes/limits.js';

const BATCH_MS = 100;
const BATCH_BYTES = 4 * MiB;

/** The zone if this code runs in it, where each task ends in change detection. Never without zone.js. */
export function activeZone(zone: NgZone | null): NgZone | null {
  return NgZone.isInAngularZone() ? zone : null;
}

/** Does the source's work outside the zone, and notifies inside it. */
export function workOutside<T>(zone: NgZone | null, source: Observable<T>): Observable<T> {
  if (!zone) return source;
  return new Observable<T>((subscriber) =>
    zone.runOutsideAngular(() =>
      source.subscribe({
        next: (value) => zone.run(() => subscriber.next(value)),
        error: (error: unknown) => zone.run(() => subscriber.error(error)),
        complete: () => zone.run(() => subscriber.complete()),
      }),
    ),
  );
}

/**
 * Reads outside the zone, and joins the chunks that follow another within `BATCH_MS`. Subscribers can so stay in the
 * zone, as those of `HttpClient` do, without change detection for each chunk.
 */
export function inBatches(zone: NgZone | null, stream: ReadableStream<Uint8Array>): ReadableStream<Uint8Array> {
  if (!zone) return stream;
  const reader = stream.getReader();
  /** A read that the last batch did not use: it came late, or it ends the stream. */
  let reading: Promise<ReadableStreamReadResult<Uint8Array>> | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let due = Promise.resolve();
  let cancelled = false;

  async function pull(controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> {
    const batch = new ByteQueue();
    let step: ReadableStreamReadResult<Uint8Array> | void = await (reading ?? reader.read());
    const ended = step.done;
    while (step && !step.done) {
      batch.push(step.value);
      reading = undefined;
      if (batch.length >= BATCH_BYTES) break;
      // A failed read is left for the next pull, so that the bytes before it come first.
      step = await Promise.race([due, (reading = reader.read())]).catch(() => undefined);
    }
    clearTimeout(timer);
    if (cancelled) return;
    if (ended) return controller.close();
    due = new Promise((resolve) => (timer = setTimeout(resolve, BATCH_MS)));
    controller.enqueue(batch.takeAll());
  }

  return new ReadableStream<Uint8Array>(
    {
      pull: (controller) => zone.runOutsideAngular(() => pull(controller)),
      cancel(reason) {
        cancelled = true;
        clearTimeout(timer);
        return reader.cancel(reason);
      },
    },
    { highWaterMark: 0 },
  );
}
