import { Buffer } from 'node:buffer';
import { type FileHandle, open, readlink, realpath, rename, rm, stat } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { Writable } from 'node:stream';
import type { Observable } from 'rxjs';
import type { ByteChunk } from '../bytes/bytes.js';
import { MiB } from '../bytes/limits.js';
import { checkCount } from '../bytes/options.js';
import { ignore } from '../pacing/pull.js';
import { bufferLimit, type BufferOptions, checkSource } from '../pacing/sinkOptions.js';
import { writeAll } from '../pacing/writing.js';
import type { Callback } from './copyingWritable.js';
import { checkPath, temporaryPath, writeFully } from './files.js';
import { nodeTarget } from './toOutputStream.js';

export interface ToFileOptions extends BufferOptions {
  /** The file's permissions. Default: those of the file it replaces, else 0o666 less the umask. */
  mode?: number;
  /** Unsubscribes, leaves the old file and rejects with the signal's reason. */
  signal?: AbortSignal;
}

function unlessMissing(error: unknown): undefined {
  if ((error as { code?: unknown }).code !== 'ENOENT') throw error;
  return undefined;
}

/** The file that a path leads to, even through a link to one that does not exist yet. */
async function followLinks(path: string): Promise<string> {
  const real = await realpath(path).catch(unlessMissing);
  if (real !== undefined) return real;
  const link = await readlink(path).catch(unlessMissing);
  return link === undefined ? path : followLinks(resolve(await realpath(dirname(path)), link));
}

/** Writes beside the target, and takes its place only when all is on disk. */
class ReplacingWritable extends Writable {
  /** How many bytes the target has, once it has been replaced. */
  committed: number | undefined;
  #path: string;
  readonly #mode: number | undefined;
  #temporary: string | undefined;
  #file: FileHandle | undefined;
  #size = 0;
  #step: Promise<void> = Promise.resolve();

  constructor(path: string, mode: number | undefined) {
    super({ highWaterMark: MiB / 4 });
    this.#path = resolve(path);
    this.#mode = mode;
  }

  override _construct(callback: Callback): void {
    this.#run(callback, async () => {
      const old = await stat(this.#path).catch(unlessMissing);
      if (old && !old.isFile()) {
        // A device or pipe must be written to, not replaced. A directory fails here.
        this.#file = await open(this.#path, 'w');
        return;
      }
      this.#path = await followLinks(this.#path);
      const mode = this.#mode ?? (old && old.mode & 0o777);
      const temporary = temporaryPath(dirname(this.#path));
      this.#file = await open(temporary, 'wx', mode);
      this.#temporary = temporary;
      // Only root may give a file away, so keeping the owner is a courtesy.
      if (old) await this.#file.chown(old.uid, old.gid).catch(ignore);
      if (mode !== undefined) await this.#file.chmod(mode);
    });
  }

  override _writev(chunks: { chunk: Buffer }[], callback: Callback): void {
    const bytes = chunks.length === 1 ? chunks[0].chunk : Buffer.concat(chunks.map(({ chunk }) => chunk));
    this.#size += bytes.length;
    this.#run(callback, () => writeFully(this.#file as FileHandle, bytes, null));
  }

  override _final(callback: Callback): void {
    this.#run(callback, async () => {
      if (this.#temporary) await this.#file?.sync();
      await this.#file?.close();
      if (!this.#temporary || this.destroyed) return;
      await rename(this.#temporary, this.#path);
      this.#temporary = undefined;
      this.committed = this.#size;
    });
  }

  override _destroy(error: Error | null, callback: Callback): void {
    void this.#step.then(async () => {
      await this.#file?.close().catch(ignore);
      if (this.#temporary) await rm(this.#temporary, { force: true }).catch(ignore);
      callback(error);
    });
  }

  #run(callback: Callback, step: () => Promise<void>): void {
    this.#step = step().then(() => callback(), callback);
  }
}

/**
 * Writes the source to a file, and resolves with the byte count. Any failure leaves the old file whole and no other behind.
 *
 * @example
 * await toFile(fromFetchBytes(url), 'download.bin');
 */
export function toFile(
  source: Observable<ByteChunk>,
  path: string | URL,
  options: ToFileOptions = {},
): Promise<number> {
  const operator = 'toFile';
  checkSource(operator, source);
  const maxBufferBytes = bufferLimit(operator, options);
  const mode = options.mode === undefined ? undefined : checkCount(operator, 'mode', options.mode);
  const file = new ReplacingWritable(checkPath(operator, path), mode);
  const closed = new Promise((done) => file.on('close', done));
  return writeAll(source, {
    operator,
    maxBufferBytes,
    signal: options.signal,
    open: (events) => nodeTarget(operator, file, true, events),
  }).catch(async (error: unknown) => {
    await closed;
    // An abort during the rename came too late.
    if (file.committed === undefined) throw error;
    return file.committed;
  });
}
