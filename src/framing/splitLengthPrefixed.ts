import type { OperatorFunction } from 'rxjs';
import { type ByteChunk, EMPTY } from '../bytes/bytes.js';
import type { ByteStreamError } from '../bytes/error.js';
import { type Delimiter, delimiterBytes } from '../bytes/matcher.js';
import { driveBytes } from '../pacing/driver.js';
import { checkOnSkip, frameLimit, type FrameLimitOptions } from './frameOptions.js';
import { HeaderReader } from './headerReader.js';
import { lengthFieldOf, type PrefixLengthOptions } from './lengthField.js';
import { LengthPrefixedCodec } from './lengthPrefixedCodec.js';

export interface SplitLengthPrefixedOptions extends PrefixLengthOptions, FrameLimitOptions {
  /** Emit the header with the payload. Default false. */
  keepHeader?: boolean;
  /** The bytes that start every header. They count in `lengthOffset`, which defaults to their length. */
  magic?: Delimiter;
  /**
   * Called once for each frame that is too long or invalid, which is then skipped: with `magic` up to the next good
   * header, else by its length. By default such a frame ends the stream.
   */
  onSkip?: (error: ByteStreamError) => void;
}

/**
 * Emits the payload of each length-prefixed frame, and refuses an oversized one from its header.
 *
 * ```text
 * --02 h--i 01--!--|
 * --------hi----!--|   splitLengthPrefixed({ prefix: 'u8' })
 * ```
 *
 * @example
 * fromInputStream(socket).pipe(splitLengthPrefixed({ prefix: 'varint' }));
 */
export function splitLengthPrefixed(options: SplitLengthPrefixedOptions = {}): OperatorFunction<ByteChunk, Uint8Array> {
  const operator = 'splitLengthPrefixed';
  const magic = options.magic === undefined ? EMPTY : delimiterBytes(operator, 'magic', options.magic);
  const field = lengthFieldOf(operator, options, magic.length);
  const limit = frameLimit(operator, options);
  const onSkip = checkOnSkip(operator, options.onSkip);
  const { keepHeader = false } = options;
  return driveBytes(operator, () => new LengthPrefixedCodec(new HeaderReader(field, magic, limit), keepHeader, onSkip));
}
