import type { OperatorFunction } from 'rxjs';
import type { ByteChunk } from '../bytes/bytes.js';
import { DEFAULT_MAX_FRAME_BYTES } from '../bytes/limits.js';
import { checkFunction, checkLimit } from '../bytes/options.js';
import { checkRemainder, type Remainder } from '../framing/frameOptions.js';
import { driveLines } from './lines/lineCodec.js';
import { SSE as OPERATOR, type SseEvent, SseParser } from './lines/sseParser.js';
import type { DecodeTextOptions } from './decoding/textDecoding.js';

export interface ParseSseOptions extends DecodeTextOptions {
  /** The lines of one event together, comments aside. Default 64 MiB. */
  maxEventBytes?: number;
  /** Gets the milliseconds of each `retry` field. */
  onRetry?: (milliseconds: number) => void;
  /** Gets the value for a `Last-Event-ID` header at the end of each block with an `id`, also one with no data. */
  onLastEventId?: (id: string) => void;
  /** What becomes of a last event with no blank line after it. Default `'error'`. */
  remainder?: Remainder;
  /** Drop an event that the end of the input cuts off, as `EventSource` does. Default false. */
  allowTruncated?: boolean;
}

/**
 * Emits the events of a `text/event-stream`.
 *
 * ```text
 * --data: h--i\n--\n--------|
 * ----------------{data:hi}-|
 * ```
 *
 * @example
 * fromFetchBytes('/chat', { method: 'POST', body }).pipe(parseSse());
 */
export function parseSse(options: ParseSseOptions = {}): OperatorFunction<ByteChunk | string, SseEvent> {
  const { onRetry, onLastEventId, allowTruncated } = options;
  const bytes = checkLimit(OPERATOR, 'maxEventBytes', options.maxEventBytes ?? DEFAULT_MAX_FRAME_BYTES);
  const chosen = checkRemainder(OPERATOR, options.remainder ?? 'error');
  const remainder = allowTruncated && chosen === 'error' ? 'drop' : chosen;
  if (onRetry !== undefined) checkFunction(OPERATOR, 'onRetry', onRetry);
  if (onLastEventId !== undefined) checkFunction(OPERATOR, 'onLastEventId', onLastEventId);

  const rules = {
    limit: { option: 'maxEventBytes', bytes },
    allowCutCharacter: allowTruncated || remainder === 'drop',
  };
  return driveLines(OPERATOR, options, rules, () => new SseParser({ limit: bytes, remainder, onRetry, onLastEventId }));
}
