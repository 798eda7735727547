import type { Observable } from 'rxjs';
import type { ByteChunk } from '../bytes/bytes.js';
import { checkCount } from '../bytes/options.js';
import type { BufferOptions } from '../pacing/sinkOptions.js';
import { writeAsSink } from '../pacing/writing.js';
import { checkPath } from './files/files.js';
import { FileTarget } from './files/fileTarget.js';
import { ReplacingFile } from './files/replacingFile.js';

export interface ToFileOptions extends BufferOptions {
  /** The file's permissions. Default: those of the file it replaces, else 0o666 less the umask. */
  mode?: number;
  /** Unsubscribes, leaves the old file and rejects with the signal's reason. */
  signal?: AbortSignal;
}

/**
 * Writes the source to a file, and resolves with the byte count. Any failure leaves the old file whole and no other behind.
 *
 * It writes a temporary file beside the target and renames it, so it needs the right to write in the folder, and none
 * to write the old file: a read-only file is replaced, and other hard links to it keep the old bytes. The owner and the
 * mode are kept where the system allows. A rename that is refused as busy is tried again for about a second.
 *
 * Devices, named pipes, `/dev/stdout` and `/dev/fd/*` are written to directly, and keep what they got before a failure.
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
  const mode = options.mode === undefined ? undefined : checkCount(operator, 'mode', options.mode);
  const file = new ReplacingFile(checkPath(operator, path), mode);
  let target: FileTarget | undefined;
  const writing = writeAsSink(operator, source, options, (events) => (target = new FileTarget(file, events)));
  return writing.catch(async (error: unknown) => {
    await target?.idle();
    // An abort during the rename came too late.
    if (file.committed === undefined) throw error;
    return file.committed;
  });
}
