import { type Stats, write } from 'node:fs';
import { open, readlink, realpath, stat } from 'node:fs/promises';
import { basename, dirname, isAbsolute, resolve, sep } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { promisify } from 'node:util';
import { ignore } from '../../pacing/pull.js';
import type { OpenFile } from './files.js';

/** A file to replace, or something to write to directly. */
export type Destination = { path: string; old: Stats | undefined } | { openDirect(): Promise<OpenFile> };

/** What Node puts in a name for bytes that are not UTF-8. As a path, that name would be another file. */
const NOT_UTF8 = '\ufffd';

const orElse =
  <T>(fallback: T, ...codes: string[]) =>
  (error: NodeJS.ErrnoException): T => {
    if (!codes.includes(error.code as string)) throw error;
    return fallback;
  };

/** Unlike `resolve`, this keeps a final slash, and leaves `..` to the system, which follows links first. */
export function absolute(path: string, folder?: string): string {
  // Windows itself reads `..` as `resolve` does.
  if (sep === '\\') return resolve(folder ?? '', path);
  return isAbsolute(path) ? path : `${folder ?? process.cwd()}/${path}`;
}

/** Writes to a descriptor that the process already has, and leaves it open. */
function borrowed(descriptor: number): OpenFile {
  return {
    // A socket that is full refuses the write.
    write: (...parts) =>
      promisify(write)(descriptor, ...parts)
        .catch(orElse(undefined, 'EAGAIN'))
        .then((result) => result ?? delay(1, { bytesWritten: 0 })),
    close: async () => {},
  };
}

/** Follows links, even to a file that does not exist yet. */
export async function findDestination(path: string): Promise<Destination> {
  const old = await stat(path).catch(orElse(undefined, 'ENOENT', 'ENOTDIR'));
  for (let next = path; !next.endsWith('/');) {
    const real = await realpath(dirname(next));
    const folder = real.includes(NOT_UTF8) ? dirname(next) : real;
    const name = basename(next);
    if (old && /^\d+$/.test(name) && folder === (await realpath('/dev/fd').catch(ignore))) {
      // Opening `/dev/stdout` again would lose its place in a redirected file, and is refused for a socket.
      if (old.isFile() || old.isSocket()) return { openDirect: () => Promise.resolve(borrowed(Number(name))) };
      break;
    }
    const link = await readlink(next).catch(orElse(undefined, 'ENOENT', 'EINVAL', 'UNKNOWN'));
    if (link?.includes(NOT_UTF8)) throw new TypeError(`toFile: the link ${next} leads to a name that is not UTF-8`);
    if (link !== undefined) next = absolute(link, folder);
    else if (!old || old.isFile()) return { path: absolute(name, folder), old };
    else break;
  }
  // A device or a pipe. For a folder, the system gives the error.
  return { openDirect: () => open(path, 'w') };
}
