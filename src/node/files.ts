import { randomBytes } from 'node:crypto';
import type { FileHandle } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export function checkPath(operator: string, path: string | URL): string {
  if (typeof path === 'string') return path;
  if (typeof path?.href === 'string') return fileURLToPath(path);
  throw new TypeError(`${operator}: the path must be a string or a file URL`);
}

export function temporaryPath(directory: string): string {
  return join(directory, `.rxjs-bytes-${randomBytes(8).toString('hex')}.tmp`);
}

/** One `write` may take only a part, as when the disk fills up. */
export async function writeFully(file: FileHandle, bytes: Uint8Array, position: number | null): Promise<void> {
  for (let at = 0; at < bytes.length;) {
    at += (await file.write(bytes, at, bytes.length - at, position === null ? null : position + at)).bytesWritten;
  }
}
