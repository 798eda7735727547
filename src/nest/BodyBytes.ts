import {
  type CallHandler,
  createParamDecorator,
  type ExecutionContext,
  type NestInterceptor,
  UnsupportedMediaTypeException,
  UseInterceptors,
} from '@nestjs/common';
import { catchError, finalize, type Observable, throwError } from 'rxjs';
import { isBytes } from '../bytes/bytes.js';
import { ByteStreamError } from '../bytes/error.js';
import { DEFAULT_MAX_FRAME_BYTES } from '../bytes/limits.js';
import { checkLimit } from '../bytes/options.js';
import { fromBytes } from '../flow/fromBytes.js';
import { fromInputStream } from '../node/fromInputStream.js';
import { limitAs, tooManyBytes } from '../slicing/limitBytes.js';
import { blameClient, rawRequest, requestsWithByteBody } from './http.js';

export interface BodyBytesOptions {
  /** Default 64 MiB. */
  maxBytes?: number;
}

const OPERATOR = 'BodyBytes';

/** What is left of a body that a parser read before the handler ran. */
function parsedBody(context: ExecutionContext): Observable<Uint8Array> {
  const { rawBody, body } = context.switchToHttp().getRequest<{ rawBody?: unknown; body?: unknown }>();
  const kept = [rawBody, body].find(isBytes);
  if (kept) return fromBytes(kept);
  throw new UnsupportedMediaTypeException(
    'A body parser has already read this Content-Type. Send application/octet-stream, or create the app with rawBody: true',
  );
}

function requestBody(maxBytes: number, context: ExecutionContext): Observable<Uint8Array> {
  const request = rawRequest(context);
  requestsWithByteBody.add(request);
  if (Number(request.headers['content-length']) > maxBytes)
    throw blameClient(tooManyBytes(OPERATOR, maxBytes), request);
  if (request.readableDidRead) return parsedBody(context).pipe(limitAs(OPERATOR, maxBytes));
  if (request.readableEnded) return fromBytes('');

  const cutOff = (cause: unknown): ByteStreamError =>
    new ByteStreamError('TRUNCATED', OPERATOR, 'the client left before the end of the request body', { cause });
  // Destroying the request would close the socket before the answer. The unread rest is discarded instead.
  return fromInputStream(request, { destroy: false }).pipe(
    catchError((error: unknown) => throwError(() => (request.complete ? error : cutOff(error)))),
    limitAs(OPERATOR, maxBytes),
    finalize(() => process.nextTick(() => request.listenerCount('data') > 0 || request.resume())),
  );
}

const clientErrors: NestInterceptor = {
  intercept: (context: ExecutionContext, next: CallHandler<unknown>) =>
    next.handle().pipe(catchError((error: unknown) => throwError(() => blameClient(error, rawRequest(context))))),
};

const decorate = createParamDecorator(requestBody, [
  (target, key = '') =>
    UseInterceptors(clientErrors)(target, key, Object.getOwnPropertyDescriptor(target, key) as PropertyDescriptor),
]);

/**
 * Gives a handler the request's body as an `Observable<Uint8Array>`, for one subscriber.
 *
 * On that route, a `ByteStreamError` becomes 413 for `LIMIT` and 400 for malformed input.
 *
 * @example
 * \@Post('import')
 * import(\@BodyBytes({ maxBytes: 1e9 }) body$: Observable<Uint8Array>) {
 *   return body$.pipe(parseNdjson(), count());
 * }
 */
export function BodyBytes({ maxBytes = DEFAULT_MAX_FRAME_BYTES }: BodyBytesOptions = {}): ParameterDecorator {
  return decorate(checkLimit(OPERATOR, 'maxBytes', maxBytes));
}
