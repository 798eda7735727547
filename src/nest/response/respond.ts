import { validateHeaderName, validateHeaderValue } from 'node:http';
import type { Readable } from 'node:stream';
import { StreamableFile } from '@nestjs/common';
import { EMPTY, isObservable, of, throwError } from 'rxjs';
import { asBytes, type ByteChunk, kindOf } from '../../bytes/bytes.js';
import { checkCount } from '../../bytes/options.js';
import { bufferLimit, checkSource } from '../../pacing/sinkOptions.js';
import { exactly, lastChunkOnCompletion, textAsUtf8 } from './bodyOperators.js';
import type { ByteResponse, RangedResponse, StreamBytesOptions } from './byteResponse.js';
import { isOver } from '../http.js';
import { selectRange } from './ranges.js';
import { PLACEHOLDER, type Reply } from './reply.js';
import { ResponseBody, ResponseFile } from './responseBody.js';
import { type BodyHeaders, responseHeaders, withUtf8 } from './responseHeaders.js';
import { fileOrigins } from '../toStreamableFile.js';

const OPERATOR = 'StreamBytes';
const BODY_HEADERS = ['content-type', 'content-length'];
const WITHOUT_CONTENT = [204, 205, 304];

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
  bufferLimit(OPERATOR, options);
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
  // As from `@Header`. A length that went unchecked could cut the body short.
  const preset = normalize({ headers: Object.fromEntries(BODY_HEADERS.map((name) => [name, reply.getHeader(name)])) });
  const merged = { ...preset, ...general, ...own, headers: { ...general.headers, ...own.headers } };
  return 'body' in merged && isObservable(merged.body) ? merged : selectRange(merged as RangedResponse, reply);
}

/** Sets its other headers only when NestJS takes it to be sent, so that an interceptor's error does not get them. */
class PreparedFile extends ResponseFile {
  readonly body = PLACEHOLDER;
  readonly #reply: Reply;
  #setOtherHeaders: (() => void) | undefined;

  constructor(body: ResponseBody, headers: BodyHeaders, reply: Reply, setOtherHeaders: () => void) {
    super(OPERATOR, body, headers);
    this.#reply = reply;
    this.#setOtherHeaders = setOtherHeaders;
    // Loggers and serializers then see the placeholder only, by which `Reply` knows a copy.
    for (const key of Object.keys(this)) Object.defineProperty(this, key, { enumerable: key === 'body' });
  }

  override getHeaders(): ReturnType<StreamableFile['getHeaders']> {
    this.#setOtherHeaders?.();
    this.#setOtherHeaders = undefined;
    const headers = super.getHeaders();
    // A cache would take the default type of a 304 as news.
    return WITHOUT_CONTENT.includes(this.#reply.raw.statusCode) ? ({} as typeof headers) : headers;
  }

  /** Once its own response is under way, only a cache can be asking, and would send what is left as a success. */
  override getStream(): Readable {
    if (!this.#reply.raw.headersSent) return super.getStream();
    const misuse = new TypeError(
      `${OPERATOR}: a response can be sent only once. A cache must not store a StreamableFile`,
    );
    return new ResponseBody(
      OPERATOR,
      throwError(() => misuse),
    );
  }
}

/** Turns a handler's result into a file whose first byte is ready. Gives nothing if it is too late to send one. */
export async function respond(
  result: unknown,
  reply: Reply,
  defaults: StreamBytesOptions,
): Promise<StreamableFile | undefined> {
  if (result instanceof StreamableFile) {
    if (!fileOrigins.has(result)) return result;
    result = fileOrigins.get(result);
  }
  const response = withDefaults(defaults, result, reply);
  checkSource(OPERATOR, response.body);
  const headers = checkOptions(response);
  const status = response.status ?? reply.raw.statusCode;
  const hasContent = reply.request.method !== 'HEAD' && !WITHOUT_CONTENT.includes(status);

  let bytes$ = response.body.pipe(textAsUtf8(OPERATOR, () => (headers.type = withUtf8(headers.type))));
  if (hasContent && headers.length !== undefined)
    bytes$ = bytes$.pipe(exactly(OPERATOR, headers.length), lastChunkOnCompletion(OPERATOR, headers.length));
  let body = new ResponseBody(OPERATOR, bytes$, response.maxBufferBytes);
  // Also for a client that has left: only a subscription can close a stream that the handler has opened.
  const started = body.start();
  body.belongTo(reply.raw);
  await started;

  const isTooLate = isOver(reply.raw) || reply.raw.headersSent || reply.answeredOtherwise;
  if (isTooLate || !hasContent) body.destroy();
  if (isTooLate) return undefined;
  if (!hasContent) body = new ResponseBody(OPERATOR, EMPTY);

  reply.setStatus(status);
  // NestJS would keep these, and drop the file's own.
  for (const name of BODY_HEADERS) reply.removeHeader(name);
  if (headers.disposition) reply.removeHeader('content-disposition');
  const file = new PreparedFile(body, headers, reply, () => {
    for (const [name, value] of Object.entries(response.headers ?? {}))
      if (value !== undefined && value !== null) reply.setHeader(name, value);
    reply.guardFromCompression();
  });
  // NestJS 12 does not ask for the headers of these.
  if (WITHOUT_CONTENT.includes(status)) file.getHeaders();
  return file;
}
