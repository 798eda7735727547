import type { BigIntStats } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { isAbsolute, relative, resolve, sep } from 'node:path';
import { NotFoundException, ServiceUnavailableException } from '@nestjs/common';
import { crc32 } from '#platform';
import { fromAsyncIterable } from '../flow/fromAsyncIterable.js';
import { checkPath } from '../node/files/files.js';
import type { ByteRange, RangedResponse } from './response/byteResponse.js';

export interface FileResponseOptions extends Omit<RangedResponse, 'size' | 'read'> {
  /** The folder that the path is relative to. A path that leads out of it is a 404. */
  root?: string | URL;
}

const OPERATOR = 'fileResponse';
const MISSING = ['ENOENT', 'ENOTDIR', 'ENAMETOOLONG', 'ELOOP'];

function missingAs404(error: NodeJS.ErrnoException): never {
  if (!MISSING.includes(error.code ?? '')) throw error;
  throw new NotFoundException(undefined, { cause: error, description: 'Not Found' });
}

function locate(path: string, root: string | undefined): string {
  if (path.includes('\0')) throw new NotFoundException();
  if (root === undefined) return resolve(path);
  const inside = relative(root, resolve(root, path));
  if (inside.split(sep)[0] === '..' || isAbsolute(inside)) throw new NotFoundException();
  return resolve(root, inside);
}

/** Not `ctime`, which also changes when another file is renamed over this one, and the open one is still intact. */
const versionOf = (stats: BigIntStats): string => `${stats.size.toString(36)}-${stats.mtimeNs.toString(36)}`;

const fileChanged = (): Error => new ServiceUnavailableException('The file has changed. Ask again');

/** Fails at the end if the file has changed meanwhile. The response keeps its last chunk back until then. */
async function* readRange(path: string, described: BigIntStats, range: ByteRange): AsyncGenerator<Uint8Array> {
  const file = await open(path).catch(missingAs404);
  const chunks = (): AsyncIterable<Uint8Array> => file.createReadStream({ ...range, autoClose: false });
  let [sent, reread] = [0, 0];
  try {
    if ((await file.stat({ bigint: true })).ino !== described.ino) throw fileChanged();
    for await (const chunk of chunks()) {
      sent = crc32(chunk, sent);
      yield chunk;
    }
    const stats = await file.stat({ bigint: true });
    if (versionOf(stats) === versionOf(described)) return;
    if (stats.size <= described.size) throw fileChanged();
    // A log may grow while it is sent. Only the content tells that from a longer rewrite.
    for await (const chunk of chunks()) reread = crc32(chunk, reread);
    if (reread !== sent) throw fileChanged();
  } finally {
    await file.close();
  }
}

/**
 * Describes a file for a `StreamBytes` handler to return, so that it is served with ranges, an ETag and a date.
 *
 * What is missing, or is not a regular file, is a `NotFoundException`. If the file is modified while it is read, the
 * response is aborted, or is a 503 if no byte has been sent. A file that has grown, and still holds the bytes that were
 * sent, counts as appended to and passes. Deleting it, or renaming another over it, does not affect a running download.
 *
 * @example
 * return fileResponse(name, { root: 'videos', type: 'video/webm' });
 */
export async function fileResponse(path: string | URL, options: FileResponseOptions = {}): Promise<RangedResponse> {
  const { root, ...rest } = options;
  const file = locate(checkPath(OPERATOR, path), root === undefined ? undefined : checkPath(OPERATOR, root));
  const stats = await stat(file, { bigint: true }).catch(missingAs404);
  if (!stats.isFile()) throw new NotFoundException();
  return {
    ...rest,
    etag: rest.etag ?? versionOf(stats),
    lastModified: rest.lastModified ?? stats.mtime,
    size: Number(stats.size),
    read: (range) => fromAsyncIterable(() => readRange(file, stats, range)),
  };
}
