import { type FileHandle, open, unlink } from 'node:fs/promises';
import { DEFAULT_CHUNK_SIZE as PAGE_SIZE } from '../../bytes/limits.js';
import { ignore } from '../../pacing/pull.js';
import { allocateChunks, completed, filledChunks, temporaryPath, writeFully } from './files.js';

/** The most that one read takes from the file. */
const READ_BYTES = 4 * PAGE_SIZE;

async function openNameless(directory: string): Promise<FileHandle> {
  const path = temporaryPath(directory);
  const file = await open(path, 'wx+', 0o600);
  try {
    // With no name, nobody else can open it, and not even a crash leaves it behind.
    await unlink(path);
  } catch (error) {
    await file.close();
    throw error;
  }
  return file;
}

/** Append-only bytes: pages in memory up to `memoryBytes`, and a temporary file for the rest. */
export class SpoolStore {
  /** How many bytes can be read. */
  size = 0;
  readonly #memoryBytes: number;
  readonly #directory: string;
  #pages: Uint8Array[] = [];
  #file: Promise<FileHandle> | undefined;

  constructor(memoryBytes: number, directory: string) {
    this.#memoryBytes = memoryBytes;
    this.#directory = directory;
  }

  /** Copies what fits in memory, and gives the rest. */
  keepInMemory(chunk: Uint8Array): Uint8Array {
    while (chunk.length > 0 && this.size < this.#memoryBytes) {
      const at = this.size % PAGE_SIZE;
      if (at === 0) this.#pages.push(new Uint8Array(Math.min(PAGE_SIZE, this.#memoryBytes - this.size)));
      const page = this.#pages[this.#pages.length - 1];
      const part = chunk.subarray(0, page.length - at);
      page.set(part, at);
      this.size += part.length;
      chunk = chunk.subarray(part.length);
    }
    return chunk;
  }

  /** One call at a time, and only once memory is full. */
  async appendToFile(parts: Uint8Array[]): Promise<void> {
    const file = await (this.#file ??= openNameless(this.#directory));
    for (const bytes of parts) {
      await writeFully(file, bytes, this.size - this.#memoryBytes);
      this.size += bytes.length;
    }
  }

  /** The first one or more pages of the bytes from `start` to `end`, which must be stored. */
  async read(start: number, end: number): Promise<Uint8Array[]> {
    if (start < this.#memoryBytes) {
      const at = start % PAGE_SIZE;
      return [this.#pages[(start - at) / PAGE_SIZE].subarray(at, at + end - start)];
    }
    const pages = allocateChunks(Math.min(READ_BYTES, end - start), PAGE_SIZE);
    const file = await (this.#file as Promise<FileHandle>);
    const { bytesRead } = await completed(file).readv(pages, start - this.#memoryBytes);
    if (bytesRead === 0) throw new Error('spool: the temporary file has been cut short');
    return filledChunks(pages, bytesRead);
  }

  async close(): Promise<void> {
    this.#pages = [];
    await this.#file?.then((file) => file.close(), ignore);
  }
}
