import {
  type CallHandler,
  createParamDecorator,
  type ExecutionContext,
  type NestInterceptor,
  UnsupportedMediaTypeException,
  UseInterceptors,
} from '@nestjs/common';
import { catchError, type Observable, throwError } from 'rxjs';
import { isBytes } from '../bytes/bytes.js';
import { DEFAULT_MAX_FRAME_BYTES, MiB } from '../bytes/limits.js';
import { checkLimit } from '../bytes/options.js';
import { fromBytes } from '../flow/fromBytes.js';
import { checkPath } from '../node/files/files.js';
import type { SpoolOptions } from '../node/spool.js';
import { limitAs, tooManyBytes } from '../slicing/limitBytes.js';
import { rawRequest, rawResponse } from './http.js';
import { hideParameterType } from './metadata.js';
import { blameClient } from './request/blameClient.js';
import { unsubscribeInOwnContext } from './request/ownContext.js';
import { bodyIsGone, RequestStream } from './request/requestStream.js';
import { spooledBody } from './request/spooledBody.js';

export interface BodyBytesOptions {
  /** Default 64 MiB. */
  maxBytes?: number;
  /**
   * Takes the whole body before the handler runs, and keeps it until the response is over: `memoryBytes` (default
   * 1 MiB) in memory, and the rest in a temporary file in `dir`.
   */
  spool?: boolean | { memoryBytes?: number; dir?: string | URL };
}

interface Settings {
  maxBytes: number;
  spool: SpoolOptions | undefined;
}

const OPERATOR = 'BodyBytes';

/** What is left of a body that a parser read before the handler ran. */
function parsedBody(context: ExecutionContext): Observable<Uint8Array> {
  const { rawBody, body, raw } = context.switchToHttp().getRequest<Record<string, unknown>>();
  const kept = [rawBody, body].find(isBytes);
  if (kept) return fromBytes(kept);
  // Fastify itself decodes text/plain as UTF-8, and keeps no rawBody. That can be undone unless a byte was replaced.
  const type = rawRequest(context).headers['content-type'] ?? '';
  const isFastifyText = raw !== undefined && typeof body === 'string' && /^text\/plain\b/i.test(type);
  if (isFastifyText && !body.includes('\ufffd')) return fromBytes(body);
  const remedy = isFastifyText ? "call acceptByteBodies(app, ['text/plain'])" : 'create the app with rawBody: true';
  throw new UnsupportedMediaTypeException(
    `A body parser has already read this Content-Type. Send application/octet-stream, or ${remedy}`,
  );
}

function requestBody(stream: RequestStream, maxBytes: number, context: ExecutionContext): Observable<Uint8Array> {
  const request = rawRequest(context);
  if (Number(request.headers['content-length']) > maxBytes)
    throw blameClient(tooManyBytes(OPERATOR, maxBytes), request);
  if (request.readableDidRead && stream.wasOpened) throw bodyIsGone();
  if (request.readableDidRead) return parsedBody(context).pipe(limitAs(OPERATOR, maxBytes));
  return request.readableEnded ? fromBytes('') : stream.bytes$.pipe(limitAs(OPERATOR, maxBytes));
}

function argument(
  { maxBytes, spool }: Settings,
  context: ExecutionContext,
): Observable<Uint8Array> | Promise<Observable<Uint8Array>> {
  const stream = RequestStream.of(rawRequest(context), rawResponse(context));
  if (!spool) return requestBody(stream, maxBytes, context);
  return (stream.spooled ??= spooledBody(requestBody(stream, maxBytes, context), rawResponse(context), spool));
}

function spoolOptions(spool: BodyBytesOptions['spool']): SpoolOptions | undefined {
  if (!spool) return undefined;
  const { memoryBytes = MiB, dir } = spool === true ? {} : spool;
  return {
    memoryBytes: checkLimit(OPERATOR, 'memoryBytes', memoryBytes),
    dir: dir === undefined ? undefined : checkPath(OPERATOR, dir),
  };
}

const clientErrors: NestInterceptor = {
  intercept: (context: ExecutionContext, next: CallHandler<unknown>) =>
    next.handle().pipe(
      unsubscribeInOwnContext,
      catchError((error: unknown) => throwError(() => blameClient(error, rawRequest(context)))),
    ),
};

const decorate = createParamDecorator(argument, [
  (target, key = '', index) => hideParameterType(target, key, index),
  (target, key = '') =>
    UseInterceptors(clientErrors)(target, key, Object.getOwnPropertyDescriptor(target, key) as PropertyDescriptor),
]);

/**
 * Gives a handler the request's body as an `Observable<Uint8Array>`, for one subscriber unless it is spooled.
 *
 * On that route, a `ByteStreamError` becomes 413 for `LIMIT` and 400 for malformed input.
 *
 * @example
 * \@Post('import')
 * import(\@BodyBytes({ maxBytes: 1e9 }) body$: Observable<Uint8Array>) {
 *   return body$.pipe(parseNdjson(), count());
 * }
 */
export function BodyBytes({ maxBytes = DEFAULT_MAX_FRAME_BYTES, spool }: BodyBytesOptions = {}): ParameterDecorator {
  return decorate({ maxBytes: checkLimit(OPERATOR, 'maxBytes', maxBytes), spool: spoolOptions(spool) });
}
