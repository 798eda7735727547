import { tmpdir } from 'node:os';
import type { Observable } from 'rxjs';
import { acceptBytes } from '../bytes/accept.js';
import type { ByteChunk } from '../bytes/bytes.js';
import { ByteStreamError } from '../bytes/error.js';
import { DEFAULT_MAX_FRAME_BYTES, DEFAULT_MAX_STREAM_BYTES } from '../bytes/limits.js';
import { checkCount, checkLimit } from '../bytes/options.js';
import { onAbort } from '../pacing/abort.js';
import { Intake } from '../pacing/intake.js';
import { ignore, type Pulled, pullInto } from '../pacing/pull.js';
import { bufferLimit, type BufferOptions, checkSource } from '../pacing/sinkOptions.js';
import { createSource } from '../pacing/stage.js';
import { tooManyBytes } from '../slicing/limitBytes.js';
import { checkPath } from './files/files.js';
import { SpoolStore } from './files/spoolStore.js';
import { WriteBatch } from './files/writeBatch.js';

export interface SpoolOptions extends BufferOptions {
  /** How many bytes stay in memory. The rest goes to a temporary file. Default 64 MiB. */
  memoryBytes?: number;
  /** Default 16 GiB. */
  maxBytes?: number;
  /** Where the temporary file is made. Default `os.tmpdir()`. */
  dir?: string | URL;
  /** Disposes of the spool when it aborts. Readers fail with its reason. */
  signal?: AbortSignal;
}

export interface Spool {
  /** All the bytes, from the start for each subscriber, then the source's completion or error. */
  readonly bytes$: Observable<Uint8Array>;
  /** The bytes from `start` up to, but not including, `end`. */
  readonly slice: (start: number, end?: number) => Observable<Uint8Array>;
  /** Unsubscribes from the source and frees memory and file. Readers fail with `CLOSED`. */
  readonly dispose: () => Promise<void>;
}

const OPERATOR = 'spool';

/** Fills a store from a source, and wakes the readers that wait for more. */
class Recording {
  readonly #store: SpoolStore;
  readonly #intake: Intake<Uint8Array>;
  readonly #waiters = new Set<() => void>();
  #unwritten = new WriteBatch();
  #received = 0;
  #writing: Promise<void> | undefined;
  #ending: 'complete' | { error: unknown } | undefined;
  #disposal: { error: unknown; done: Promise<void> } | undefined;

  constructor(source: Observable<ByteChunk>, store: SpoolStore, maxBytes: number, maxBufferBytes: number) {
    this.#store = store;
    this.#intake = new Intake({
      operator: OPERATOR,
      accept: acceptBytes,
      maxBufferBytes,
      next: (chunk) => {
        this.#keep(chunk.subarray(0, maxBytes - this.#received));
        if ((this.#received += chunk.length) > maxBytes) this.#end({ error: tooManyBytes(OPERATOR, maxBytes) });
      },
      complete: () => this.#end('complete'),
      error: (error) => this.#end({ error }),
    });
    this.#intake.connect(source);
  }

  read(start: number, end: number): Observable<Uint8Array> {
    return createSource(OPERATOR, (outlet) => {
      let position = start;
      let ready: Uint8Array[] = [];
      let wake = ignore;
      outlet.subscriber.add(() => this.#waiters.delete(wake));
      pullInto(outlet, async (): Promise<Pulled<Uint8Array>> => {
        for (;;) {
          if (this.#disposal) throw this.#disposal.error;
          if (position >= end) return { done: true };
          if (position < this.#store.size) break;
          if (this.#ending && !this.#writing) {
            if (this.#ending === 'complete') return { done: true };
            throw this.#ending.error;
          }
          await new Promise<void>((resolve) => this.#waiters.add((wake = resolve)));
        }
        if (ready.length === 0) {
          ready = await this.#store.read(position, Math.min(end, this.#store.size)).catch((error: unknown) => {
            throw this.#disposal ? this.#disposal.error : error;
          });
        }
        const value = ready.shift() as Uint8Array;
        position += value.length;
        return { value };
      });
    });
  }

  dispose(error: unknown): Promise<void> {
    this.#unwritten = new WriteBatch();
    this.#disposal ??= { error, done: Promise.resolve(this.#writing).then(() => this.#store.close()) };
    this.#end({ error });
    return this.#disposal.done;
  }

  #keep(chunk: Uint8Array): void {
    const rest = this.#store.keepInMemory(chunk);
    if (rest.length > 0) {
      if (!this.#unwritten.add(rest)) this.#intake.pause();
      // Not at once, because this is the middle of a delivery and writing resumes the intake.
      this.#writing ??= Promise.resolve().then(() => this.#write());
    }
    this.#wake();
  }

  async #write(): Promise<void> {
    try {
      while (!this.#unwritten.empty) {
        const appending = this.#store.appendToFile(this.#unwritten.take());
        // The source makes the next batch while this one is written.
        this.#intake.resume();
        await appending;
        this.#wake();
      }
    } catch (error) {
      this.#end({ error });
    }
    this.#writing = undefined;
    if (this.#ending) this.#unwritten = new WriteBatch();
    this.#wake();
  }

  #end(ending: 'complete' | { error: unknown }): void {
    this.#ending = ending;
    this.#intake.close();
    this.#wake();
  }

  #wake(): void {
    for (const wake of this.#waiters) wake();
    this.#waiters.clear();
  }
}

/**
 * Reads the source once, starting now, and keeps it for any number of readers, which may follow it as it arrives.
 *
 * @example
 * const body = spool(upload$);
 * await toFile(body.bytes$, 'audit.log');
 * const header = await collectBytes(body.slice(0, 512));
 * await body.dispose();
 */
export function spool(source: Observable<ByteChunk>, options: SpoolOptions = {}): Spool {
  checkSource(OPERATOR, source);
  const memoryBytes = checkLimit(OPERATOR, 'memoryBytes', options.memoryBytes ?? DEFAULT_MAX_FRAME_BYTES);
  const maxBytes = checkLimit(OPERATOR, 'maxBytes', options.maxBytes ?? DEFAULT_MAX_STREAM_BYTES);
  const store = new SpoolStore(memoryBytes, checkPath(OPERATOR, options.dir ?? tmpdir()));
  const recording = new Recording(source, store, maxBytes, bufferLimit(OPERATOR, options));
  const stopListening = onAbort(options.signal, (reason) => void recording.dispose(reason).catch(ignore));
  return {
    bytes$: recording.read(0, Infinity),
    slice: (start, end = Infinity) =>
      recording.read(checkCount(OPERATOR, 'start', start), checkLimit(OPERATOR, 'end', end, start)),
    dispose() {
      stopListening();
      return recording.dispose(new ByteStreamError('CLOSED', OPERATOR, 'the spool has been disposed of'));
    },
  };
}
