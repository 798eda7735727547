import type { OperatorFunction } from 'rxjs';
import { acceptBytes } from '../bytes/accept.js';
import { type ByteChunk, bytesArgument } from '../bytes/bytes.js';
import { DEFAULT_MAX_FRAME_BYTES } from '../bytes/limits.js';
import { checkChoice, checkLimit } from '../bytes/options.js';
import { drive } from '../pacing/driver.js';
import { MessageCodec, type MessageSettings } from './messageCodec.js';

export interface InflateMessagesOptions {
  /** `'raw'` (default) is WebSocket's permessage-deflate. `'zlib'` is a zlib stream flushed after each message. */
  format?: 'raw' | 'zlib';
  /** The size of one inflated message. Default 64 MiB. */
  maxOutputBytes?: number;
  /** The preset dictionary. After a final block, the window starts from it again. */
  dictionary?: Uint8Array | string;
}

/**
 * Takes each array as one compressed message and emits it inflated, keeping the window from one to the next.
 *
 * ```text
 * --f2 48 cd c9 c9 07 00--f2 00 11 00 00--|
 * --Hello-----------------Hello-----------|
 * ```
 *
 * @example
 * payloads$.pipe(inflateMessages({ format: 'zlib', maxOutputBytes: 1_000_000 }));
 */
export function inflateMessages(options: InflateMessagesOptions = {}): OperatorFunction<ByteChunk, Uint8Array> {
  const operator = 'inflateMessages';
  const { format = 'raw', maxOutputBytes = DEFAULT_MAX_FRAME_BYTES, dictionary } = options;
  const settings: MessageSettings = {
    format: checkChoice(operator, 'format', format, ['raw', 'zlib']),
    maxOutputBytes: checkLimit(operator, 'maxOutputBytes', maxOutputBytes),
    dictionary: dictionary === undefined ? undefined : bytesArgument(operator, 'dictionary', dictionary),
  };
  return drive(operator, acceptBytes, () => new MessageCodec(settings), 'frames');
}
