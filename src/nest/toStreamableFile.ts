import type { StreamableFile } from '@nestjs/common';
import type { Observable } from 'rxjs';
import type { ByteChunk } from '../bytes/bytes.js';
import { checkSource } from '../pacing/sinkOptions.js';
import { exactly } from './response/bodyOperators.js';
import { ResponseBody, ResponseFile } from './response/responseBody.js';
import { responseHeaders, type StreamResponseOptions } from './response/responseHeaders.js';

const OPERATOR = 'toStreamableFile';

/** What each file was made from, so that `StreamBytes` can send it as it sends any other source. */
export const fileOrigins = new WeakMap<StreamableFile, StreamResponseOptions & { body: Observable<ByteChunk> }>();

/**
 * Wraps bytes as a response that streams at the client's pace, and unsubscribes when the client leaves.
 *
 * An error before the first byte is an HTTP error status. A later one is logged, and aborts the response.
 *
 * @example
 * return toStreamableFile(fromFile(path), { type: 'application/pdf', filename: invoice.title });
 */
export function toStreamableFile(source: Observable<ByteChunk>, options: StreamResponseOptions = {}): StreamableFile {
  checkSource(OPERATOR, source);
  const headers = responseHeaders(OPERATOR, options);
  const checked = options.length === undefined ? source : source.pipe(exactly(OPERATOR, options.length));
  const file = new ResponseFile(OPERATOR, new ResponseBody(OPERATOR, checked, options.maxBufferBytes), headers);
  fileOrigins.set(file, { ...options, body: source });
  return file;
}
