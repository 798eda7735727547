import type { BigIntStats } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { isAbsolute, relative, resolve, sep } from 'node:path';
import { NotFoundException, ServiceUnavailableException } from '@nestjs/common';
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

async function* readRange(path: string, described: BigIntStats, range: ByteRange): AsyncGenerator<Uint8Array> {
  const file = await open(path).catch(missingAs404);
  try {
    // Its bytes would go out under the size and ETag of the old one.
    if ((await file.stat({ bigint: true })).ino !== described.ino)
      throw new ServiceUnavailableException('The file has just been replaced. Ask again');
    yield* file.createReadStream({ ...range, autoClose: false });
  } finally {
    await file.close();
  }
}

/**
 * Describes a file for a `StreamBytes` handler to return, so that it is served with ranges, an ETag and a date.
 *
 * What is missing, or is not a regular file, is a `NotFoundException`.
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
    etag: rest.etag ?? `${stats.size.toString(36)}-${stats.mtimeNs.toString(36)}`,
    lastModified: rest.lastModified ?? stats.mtime,
    size: Number(stats.size),
    read: (range) => fromAsyncIterable(() => readRange(file, stats, range)),
  };
}
