import { type Observable, tap } from 'rxjs';
import { acceptBytes } from '../bytes/accept.js';
import type { ByteChunk } from '../bytes/bytes.js';
import { onAbort } from './abort.js';
import { Intake } from './intake.js';
import type { Stage } from './outlet.js';
import { ignore } from './pull.js';
import { bufferLimit, type BufferOptions, checkSource } from './sinkOptions.js';
import { onNewStack } from './stack.js';

/** A Node or web writable stream, as a sink sees it. */
export interface Target {
  /** Returns false when it is full, and later calls `room`. Calls `written`, always the same, when the chunk is flushed. */
  write(chunk: Uint8Array, written: () => void): boolean;
  /** Closes the stream, and later calls `finished`. Absent when it is to stay open. */
  end: (() => void) | undefined;
  abort(error: unknown): void;
  /** Lets go of the stream, however it ended. */
  release(): void;
}

export interface TargetEvents {
  room: () => void;
  finished: () => void;
  failed: (error: unknown) => void;
}

export interface Writing {
  operator: string;
  maxBufferBytes: number | undefined;
  signal: AbortSignal | undefined;
  stage?: Stage;
  /** A stage's output. While that is held or moving, the target has not stalled. */
  output?: { readonly held: boolean; readonly offset: number };
  open: (events: TargetEvents) => Target;
}

/** After a source error, how long a target may take nothing before the good bytes still waiting are given up. */
const STALLED_MS = 1000;

/** `writeAll` for an exported sink, which checks the caller's source and options. */
export function writeAsSink(
  operator: string,
  source: Observable<ByteChunk>,
  options: BufferOptions & { signal?: AbortSignal },
  open: Writing['open'],
): Promise<number> {
  checkSource(operator, source);
  return writeAll(source, { operator, maxBufferBytes: bufferLimit(operator, options), signal: options.signal, open });
}

/** Writes a source to a target at the target's pace, and resolves with the byte count once it is flushed. */
export function writeAll(source: Observable<ByteChunk>, writing: Writing): Promise<number> {
  const { operator, maxBufferBytes, signal, stage, output } = writing;
  return new Promise((resolve, reject) => {
    let count = 0;
    let unflushed = 0;
    let progressed = false;
    let settled = false;
    let sourceFailure: { error: unknown } | undefined;
    let afterFlush: (() => void) | undefined;
    let watchdog: ReturnType<typeof setInterval> | undefined;
    let stopListening = ignore;

    const settle = (outcome: () => void): void => {
      if (settled) return;
      settled = true;
      clearInterval(watchdog);
      stopListening();
      intake.close();
      outcome();
      target.release();
    };
    const fail = (error: unknown): void =>
      settle(() => {
        target.abort(error);
        reject(error);
      });
    const targetFailed = (error: unknown): void => fail(sourceFailure ? sourceFailure.error : error);
    const finished = (): void => settle(() => resolve(count));
    const whenFlushed = (action: () => void): void => {
      if (unflushed === 0) action();
      else afterFlush = action;
    };
    const written = (): void => {
      progressed = true;
      if (--unflushed === 0 && !settled) afterFlush?.();
    };
    const watchForStall = (error: unknown): void => {
      if (sourceFailure || settled) return;
      sourceFailure = { error };
      let offset = output?.offset;
      watchdog = setInterval(() => {
        if (!progressed && !output?.held && output?.offset === offset) fail(error);
        progressed = false;
        offset = output?.offset;
      }, STALLED_MS);
      // Only a consumer can end a hold, so waiting for one must not keep a process alive.
      if (output?.held) (watchdog as { unref?: () => void }).unref?.();
    };

    const intake = new Intake({
      operator,
      accept: acceptBytes,
      maxBufferBytes,
      stage,
      next(chunk) {
        if (chunk.length === 0) return;
        count += chunk.length;
        unflushed++;
        try {
          if (!target.write(chunk, written)) intake.pause();
        } catch (error) {
          targetFailed(error);
        }
      },
      complete() {
        try {
          if (target.end) target.end();
          else whenFlushed(finished);
        } catch (error) {
          fail(error);
        }
      },
      error(error) {
        watchForStall(error);
        // A stage may be inside its stream's `read`, which on Node 26 has yet to emit a chunk that it has taken.
        whenFlushed(() => (stage && count > 0 ? onNewStack(() => fail(error)) : fail(error)));
      },
      overflow: fail,
    });
    const target = writing.open({ room: () => intake.resume(), finished, failed: targetFailed });

    stopListening = onAbort(signal, fail);
    // The intake reports an error only after its backlog, which a stalled target never takes.
    intake.connect(source.pipe(tap({ error: watchForStall })));
  });
}
