import type { Observable } from 'rxjs';
import { ByteStreamError } from '../bytes/error.js';
import { createSource } from '../pacing/stage.js';
import { READER, type ReadBuffer } from './readBuffer.js';

export function endedEarly(buffer: ReadBuffer, wanted: string): ByteStreamError {
  const offset = buffer.position + buffer.queue.length;
  return new ByteStreamError('TRUNCATED', READER, `the input ended at offset ${offset}, before ${wanted}`, { offset });
}

/** Emits, and so consumes, a buffer's bytes up to position `end`, as fast as the subscriber takes them. */
export function remainder(buffer: ReadBuffer, end: number): Observable<Uint8Array> {
  return createSource(READER, (outlet) => {
    let flowing = false;
    let waiting = false;
    const wake = (): void => {
      waiting = false;
      outlet.context.enter(flow);
    };
    const flow = (): void => {
      if (flowing) return;
      flowing = true;
      while (!outlet.held && !outlet.closed && !waiting) {
        const { ending, queue, position } = buffer;
        if (position >= end) outlet.complete();
        else if (queue.length > 0) outlet.next(buffer.take(Math.min(queue.contiguous, end - position)));
        else if (ending === 'complete' && end === Infinity) outlet.complete();
        else if (ending) outlet.error(ending === 'complete' ? endedEarly(buffer, `offset ${end}`) : ending.error);
        else {
          waiting = true;
          buffer.wait(wake);
        }
      }
      flowing = false;
    };
    outlet.onResume = flow;
    outlet.subscriber.add(() => {
      if (waiting) buffer.wait(undefined);
    });
    outlet.start(flow);
  });
}
