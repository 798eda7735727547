import { utf8Length } from '#platform';
import { createParser } from 'eventsource-parser';
import type { OperatorFunction } from 'rxjs';
import type { ByteChunk } from '../bytes/bytes.js';
import { ByteStreamError } from '../bytes/error.js';
import { DEFAULT_MAX_FRAME_BYTES } from '../bytes/limits.js';
import { checkFunction, checkLimit } from '../bytes/options.js';
import { driveLines, type LineParser } from './lineCodec.js';
import { TextBuilder } from './textBuilder.js';

export interface SseEvent {
  data: string;
  /** Absent for the default type, `message`. */
  event?: string;
  /** Present when this event has an `id` field. */
  id?: string;
}

export interface ParseSseOptions {
  /** The lines of one event together, comments aside. Default 64 MiB. */
  maxEventBytes?: number;
  /** Gets the milliseconds of each `retry` field. */
  onRetry?: (milliseconds: number) => void;
  /** Drop an event that the end of the input cuts off, as `EventSource` does. Default false. */
  allowTruncated?: boolean;
  /** False puts U+FFFD in place of bytes that are not valid. Default true. */
  fatal?: boolean;
}

const OPERATOR = 'parseSse';

function eventParser(limit: number, { onRetry, allowTruncated }: ParseSseOptions): LineParser<SseEvent> {
  let parsed: SseEvent | undefined;
  const parser = createParser({
    onRetry,
    onEvent: ({ data, event, id }) =>
      (parsed = { data, ...(event === undefined ? {} : { event }), ...(id === undefined ? {} : { id }) }),
  });
  // The parser gets whole events: it would hold back a last CR, and its own limit depends on the chunking.
  const lines = new TextBuilder();
  let size = 0;

  return {
    line(text, line, terminated) {
      if (text.startsWith(':')) return undefined;
      if (text.startsWith('retry:')) {
        if (terminated) parser.feed(`${text}\n`);
      } else if (text === '') {
        parsed = undefined;
        size = 0;
        parser.feed(lines.takeAll('\n'));
        return parsed;
      } else if ((size += utf8Length(text)) > limit) {
        const message = `the event at line ${line} is larger than maxEventBytes (${limit})`;
        throw new ByteStreamError('LIMIT', OPERATOR, message, { limit, line });
      } else {
        lines.push(`${text}\n`);
      }
      return undefined;
    },
    finish() {
      if (size === 0 || allowTruncated) return;
      throw new ByteStreamError('TRUNCATED', OPERATOR, 'the input ended inside an event. allowTruncated drops it');
    },
  };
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
  const bytes = checkLimit(OPERATOR, 'maxEventBytes', options.maxEventBytes ?? DEFAULT_MAX_FRAME_BYTES);
  if (options.onRetry !== undefined) checkFunction(OPERATOR, 'onRetry', options.onRetry);
  return driveLines(OPERATOR, options, { option: 'maxEventBytes', bytes }, () => eventParser(bytes, options));
}
