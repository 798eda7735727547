import type { Observable } from 'rxjs';
import { DEFAULT_CHUNK_SIZE } from '../bytes/limits.js';
import { checkCount, checkLimit } from '../bytes/options.js';
import { ignore, pullInto } from '../pacing/pull.js';
import { createSource } from '../pacing/stage.js';
import { FileChunks } from './files/fileChunks.js';
import { checkPath } from './files/files.js';

export interface FromFileOptions {
  /** The offset of the first byte. Default 0. */
  start?: number;
  /** The offset of the last byte: **inclusive**, as in `fs.createReadStream` and HTTP ranges. */
  end?: number;
  /** Default 64 KiB. */
  chunkSize?: number;
}

/**
 * Emits the bytes of a file, which each subscription opens anew and closes when it ends.
 *
 * @example
 * fromFile('disk.img', { start: 510, end: 511 }); // two bytes
 */
export function fromFile(path: string | URL, options: FromFileOptions = {}): Observable<Uint8Array> {
  const operator = 'fromFile';
  const file = checkPath(operator, path);
  const start = options.start === undefined ? undefined : checkCount(operator, 'start', options.start);
  const end = checkLimit(operator, 'end', options.end ?? Infinity, start);
  const chunkSize = checkCount(operator, 'chunkSize', options.chunkSize ?? DEFAULT_CHUNK_SIZE, 1);
  return createSource(operator, (outlet) => {
    if (outlet.closed) return;
    const chunks = new FileChunks(file, { start, length: end + 1 - (start ?? 0), chunkSize });
    outlet.subscriber.add(() => void chunks.close().catch(ignore));
    pullInto(outlet, () => chunks.next());
  });
}
