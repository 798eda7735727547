import { validateHeaderName, validateHeaderValue } from 'node:http';
import { StreamableFile } from '@nestjs/common';
import { isObservable, of } from 'rxjs';
import { asBytes, type ByteChunk, kindOf } from '../../bytes/bytes.js';
import { checkCount } from '../../bytes/options.js';
import { fileOrigins } from '../toStreamableFile.js';
import type { ByteResponse, RangedResponse, StreamBytesOptions } from './byteResponse.js';
import { selectRange } from './ranges.js';
import type { Reply } from './reply.js';
import { respond } from './respond.js';
import { type BodyHeaders, responseHeaders } from './responseHeaders.js';

const OPERATOR = 'StreamBytes';
const HEADERS_WITH_OPTION = ['content-type', 'content-length'];

/** Leaves out what has no value, and moves the headers that have an option of their own there. */
function normalize<T extends StreamBytesOptions>(options: T): T {
  const given = Object.entries(options.headers ?? {}).filter(([, value]) => value !== undefined && value !== null);
  const {
    'content-type': type,
    'content-length': length,
    ...headers
  } = Object.fromEntries(given.map(([name, value]) => [name.toLowerCase(), value]));
  return {
    ...(type !== undefined && { type: String(type) }),
    ...(length !== undefined && { length: Number(length) }),
    ...Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)),
    headers,
  } as T;
}

/** Throws now what would otherwise fail when half of the response has been set up. */
export function checkOptions(options: StreamBytesOptions): BodyHeaders {
  if (options.status !== undefined && checkCount(OPERATOR, 'status', options.status, 200) > 599)
    throw new RangeError(`${OPERATOR}: status must be at most 599, not ${options.status}`);
  for (const [name, value] of Object.entries(options.headers ?? {})) {
    validateHeaderName(name);
    validateHeaderValue(name, String(value));
  }
  return responseHeaders(OPERATOR, options);
}

function asResponse(result: unknown): ByteResponse | RangedResponse {
  if (isObservable(result)) return { body: result as ByteResponse['body'] };
  if (typeof result === 'string' || asBytes(result)) return { body: of(result as ByteChunk | string) };
  const { body, read, pipe } = Object(result) as Record<string, unknown>;
  if (isObservable(body)) return { ...(result as ByteResponse), body: body as ByteResponse['body'] };
  if (typeof read === 'function' && !pipe) {
    const content = result as RangedResponse;
    // Named one by one, since a class keeps its methods and getters on its prototype.
    const { size, etag, lastModified } = content;
    return { ...content, size, etag, lastModified, read: (range) => content.read(range) };
  }
  throw new TypeError(
    `${OPERATOR}: the handler must return an Observable, { body: Observable } or { size, read }, not a value of type ` +
      `${kindOf(result)}. For a stream, use fromInputStream or fromReadableStream`,
  );
}

function withDefaults(defaults: StreamBytesOptions, result: unknown, reply: Reply): ByteResponse {
  const [general, own] = [normalize(defaults), normalize(asResponse(result))];
  // Headers from `@Header` or middleware count as options, so that their Content-Length is checked too.
  const headers = Object.fromEntries(HEADERS_WITH_OPTION.map((name) => [name, reply.getHeader(name)]));
  const merged = { ...normalize({ headers }), ...general, ...own, headers: { ...general.headers, ...own.headers } };
  return 'body' in merged && isObservable(merged.body) ? merged : selectRange(merged as RangedResponse, reply);
}

/** Responds with what a `StreamBytes` handler has returned. */
export async function respondWith(
  result: unknown,
  reply: Reply,
  defaults: StreamBytesOptions,
): Promise<StreamableFile | undefined> {
  if (result instanceof StreamableFile) {
    if (!fileOrigins.has(result)) return result;
    result = fileOrigins.get(result);
  }
  const response = withDefaults(defaults, result, reply);
  const { disposition } = checkOptions(response);
  const file = await respond(OPERATOR, response, reply);
  if (!file || reply.raw.headersSent) return file;
  // The options win over `@Header`, but NestJS would keep a header that is already set.
  for (const name of HEADERS_WITH_OPTION) reply.platform.removeHeader(name);
  if (disposition) reply.platform.removeHeader('content-disposition');
  return file;
}
