import { ignore } from '../../pacing/pull.js';
import type { Target, TargetEvents } from '../../pacing/writing.js';
import type { ReplacingFile } from './replacingFile.js';
import { WriteBatch } from './writeBatch.js';

/** How long a device or a pipe may take to be closed. It leaves nothing behind, and its other end may never move. */
const DIRECT_GRACE_MS = 1000;

/** Takes a file through its steps, one at a time: open, a write for each batch of chunks, and commit or discard. */
export class FileTarget implements Target {
  readonly #file: ReplacingFile;
  readonly #events: TargetEvents;
  readonly #batch = new WriteBatch();
  #written = ignore;
  #batched = 0;
  #steps = Promise.resolve();
  #aborted = false;

  constructor(file: ReplacingFile, events: TargetEvents) {
    this.#file = file;
    this.#events = events;
    this.#then(() => file.open());
  }

  write(chunk: Uint8Array, written: () => void): boolean {
    if (this.#batch.empty) this.#then(() => this.#writeBatch());
    this.#written = written;
    this.#batched++;
    return this.#batch.add(chunk);
  }

  end(): void {
    this.#then(() => this.#file.close());
    this.#then(() => this.#file.commit().then(this.#events.finished));
  }

  abort(): void {
    this.#aborted = true;
    this.#steps = this.#steps.then(() => this.#file.discard());
  }

  release(): void {}

  /** Resolves once nothing is under way. After an abort, the file is then discarded, unless it is a blocked pipe. */
  idle(): Promise<void> {
    return new Promise((resolve, reject) => {
      const timer = setInterval(() => this.#file.direct && resolve(clearInterval(timer)), DIRECT_GRACE_MS);
      this.#steps.finally(() => clearInterval(timer)).then(resolve, reject);
    });
  }

  #then(step: () => Promise<void>): void {
    this.#steps = this.#steps.then(() => (this.#aborted ? undefined : step())).catch(this.#events.failed);
  }

  async #writeBatch(): Promise<void> {
    const count = this.#batched;
    this.#batched = 0;
    const writing = this.#file.write(this.#batch.take());
    // The source makes the next batch while this one is written.
    this.#events.room();
    await writing;
    for (let i = 0; i < count; i++) this.#written();
  }
}
