import { type FileHandle, open, readlink, realpath, rename, rm, stat } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { MiB } from '../../bytes/limits.js';
import { ignore } from '../../pacing/pull.js';
import { completed, temporaryPath, writeFully } from './files.js';

/** After this much, the disk is set to work beside the writing, so that the last sync has little left to do. */
const SYNC_EVERY = 4 * MiB;
/** How far the writing may run ahead of a sync. An abort has to wait for that sync, so it must stay short. */
const MOST_UNSYNCED = 64 * MiB;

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

/** Writes beside the target, and takes its place only when all is on disk. One call at a time. */
export class ReplacingFile {
  /** How many bytes the target has, once it has been replaced. */
  committed: number | undefined;
  /** Whether the path has turned out to be a device or a pipe, on which a call may block for good. */
  direct = false;
  #path: string;
  readonly #mode: number | undefined;
  #temporary: string | undefined;
  #file: FileHandle | undefined;
  #size = 0;
  #sizeAtSync = 0;
  #earlySync: Promise<void> | undefined;

  constructor(path: string, mode: number | undefined) {
    this.#path = resolve(path);
    this.#mode = mode;
  }

  async open(): Promise<void> {
    const old = await stat(this.#path).catch(unlessMissing);
    if (old && !old.isFile()) {
      // A device or pipe must be written to, not replaced. A directory fails here.
      this.direct = true;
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
  }

  async write(parts: Uint8Array[]): Promise<void> {
    const file = this.#file as FileHandle;
    for (const bytes of parts) {
      await writeFully(file, bytes, null);
      this.#size += bytes.length;
    }
    const unsynced = this.#size - this.#sizeAtSync;
    if (unsynced >= MOST_UNSYNCED) await this.#earlySync;
    if (!this.#temporary || this.#earlySync || unsynced < SYNC_EVERY) return;
    this.#sizeAtSync = this.#size;
    // One that fails stays to be awaited, because the system reports a lost write only once.
    this.#earlySync = completed(file)
      .datasync()
      .then(() => (this.#earlySync = undefined));
    this.#earlySync.catch(ignore);
  }

  async close(): Promise<void> {
    await this.#earlySync;
    if (this.#temporary && this.#file) await completed(this.#file).sync();
    await this.#file?.close();
  }

  async commit(): Promise<void> {
    if (!this.#temporary) return;
    await rename(this.#temporary, this.#path);
    this.#temporary = undefined;
    this.committed = this.#size;
  }

  /** Leaves nothing open, and nothing behind that was not committed. */
  async discard(): Promise<void> {
    await this.#file?.close().catch(ignore);
    if (this.#temporary) await rm(this.#temporary, { force: true }).catch(ignore);
  }
}
