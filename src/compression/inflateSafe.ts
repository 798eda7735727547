import type { OperatorFunction } from 'rxjs';
import { type ByteChunk, bytesArgument } from '../bytes/bytes.js';
import type { ByteStreamError } from '../bytes/error.js';
import { DEFAULT_MAX_STREAM_BYTES } from '../bytes/limits.js';
import { checkChoice, checkFunction, checkLimit } from '../bytes/options.js';
import { driveBytes } from '../pacing/driver.js';
import { InflateCodec, type InflateSettings } from './inflateCodec.js';

export interface InflateSafeOptions {
  /** `'auto'` (default) takes gzip, zlib, else raw. `'maybe-gzip'` passes anything but gzip through. */
  format?: 'auto' | 'gzip' | 'zlib' | 'raw' | 'maybe-gzip';
  /** No byte past this is emitted. Default 16 GiB. */
  maxOutputBytes?: number;
  /** Output over input, checked once the output passes 64 MiB. Default 250. */
  maxRatio?: number;
  /** The preset dictionary of zlib or raw data. */
  dictionary?: Uint8Array | string;
  /** What to do with bytes after the end that are not just padding. A callback gets them as they come. Default `'error'`. */
  trailing?: 'error' | 'ignore' | ((bytes: Uint8Array) => void);
  /** Complete when the input is cut off. The output is then unverified. Default false. */
  allowTruncated?: boolean;
  /** Called before completing when the input was cut off. It turns `allowTruncated` on, unless that is false. */
  onTruncated?: (error: ByteStreamError) => void;
}

/**
 * Inflates gzip, zlib or raw DEFLATE data synchronously, within limits, and verifies its checksums.
 *
 * **Output is unverified until the stream completes**, because the checksums come last.
 *
 * ```text
 * --header--data--crc--|
 * ----------hi---------|
 * ```
 *
 * @example
 * fromFile('log.gz').pipe(inflateSafe({ maxOutputBytes: 1e9 }), splitLines());
 */
export function inflateSafe(options: InflateSafeOptions = {}): OperatorFunction<ByteChunk, Uint8Array> {
  const operator = 'inflateSafe';
  const { format = 'auto', maxOutputBytes = DEFAULT_MAX_STREAM_BYTES, maxRatio = 250, trailing = 'error' } = options;
  if (typeof maxRatio !== 'number' || !(maxRatio >= 1))
    throw new RangeError(`${operator}: maxRatio must be at least 1`);
  if (typeof trailing !== 'function') checkChoice(operator, 'trailing', trailing, ['error', 'ignore']);
  const { onTruncated } = options;
  if (onTruncated !== undefined) checkFunction(operator, 'onTruncated', onTruncated);
  const settings: InflateSettings = {
    format: checkChoice(operator, 'format', format, ['auto', 'gzip', 'zlib', 'raw', 'maybe-gzip']),
    maxOutputBytes: checkLimit(operator, 'maxOutputBytes', maxOutputBytes),
    maxRatio,
    dictionary:
      options.dictionary === undefined ? undefined : bytesArgument(operator, 'dictionary', options.dictionary),
    trailing,
    allowTruncated: options.allowTruncated ?? onTruncated !== undefined,
    onTruncated,
  };
  return driveBytes(operator, () => new InflateCodec(settings));
}
