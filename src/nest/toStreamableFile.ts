import type { StreamableFile } from '@nestjs/common';
import type { Observable } from 'rxjs';
import type { ByteChunk } from '../bytes/bytes.js';
import { checkSource } from '../pacing/sinkOptions.js';
import { ResponseBody } from './response/responseBody.js';
import { ResponseFile } from './response/responseFile.js';
import { responseHeaders, type StreamResponseOptions } from './response/responseHeaders.js';

const OPERATOR = 'toStreamableFile';

/** What each file was made from, so that `StreamBytes` can send it as it sends any other source. */
export const fileOrigins = new WeakMap<StreamableFile, StreamResponseOptions & { body: Observable<ByteChunk> }>();

/**
 * Wraps bytes as a response that streams at the client's pace, and unsubscribes when the client leaves.
 *
 * An error before the first byte is an HTTP error status. A later one is logged, and aborts the response. With a
 * `length`, the last chunk is sent when the source completes.
 *
 * It subscribes only when NestJS sends it. On Fastify a `HEAD` is answered unread, so it is 200 even for a source that
 * would fail. `StreamBytes` on the handler cures that.
 *
 * @example
 * return toStreamableFile(fromFile(path), { type: 'application/pdf', filename: invoice.title });
 */
export function toStreamableFile(source: Observable<ByteChunk>, options: StreamResponseOptions = {}): StreamableFile {
  checkSource(OPERATOR, source);
  const headers = responseHeaders(OPERATOR, options);
  const file = new ResponseFile(new ResponseBody(OPERATOR, source, options), headers);
  fileOrigins.set(file, { ...options, body: source });
  return file;
}
