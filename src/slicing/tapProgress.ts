import type { OperatorFunction } from 'rxjs';
import type { ByteChunk } from '../bytes/bytes.js';
import { checkCount, checkFunction } from '../bytes/options.js';
import { driveBytes } from '../pacing/driver.js';

export interface ByteProgress {
  /** Bytes so far. */
  loaded: number;
  total: number | undefined;
  /** From 0 to 1, when `total` is known. */
  fraction: number | undefined;
}

export interface TapProgressOptions {
  total?: number | undefined;
}

export function progressOf(loaded: number, total: number | undefined): ByteProgress {
  return { loaded, total, fraction: total === undefined ? undefined : loaded >= total ? 1 : loaded / total };
}

/**
 * Passes the stream unchanged, and reports the running byte count before each chunk goes on.
 *
 * ```text
 * --ab--cde--|
 * --ab--cde--|   reports 2, then 5
 * ```
 *
 * @example
 * fromBlob(file).pipe(tapProgress(({ fraction }) => bar.set(fraction), { total: file.size }));
 */
export function tapProgress(
  report: (progress: ByteProgress) => void,
  { total }: TapProgressOptions = {},
): OperatorFunction<ByteChunk, Uint8Array> {
  checkFunction('tapProgress', 'report', report);
  if (total !== undefined) checkCount('tapProgress', 'total', total);
  return driveBytes('tapProgress', () => ({
    *push(chunk, offset) {
      report(progressOf(offset + chunk.length, total));
      yield chunk;
    },
  }));
}
