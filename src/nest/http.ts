import type { IncomingMessage, ServerResponse } from 'node:http';
import { type ExecutionContext, HttpException, HttpStatus } from '@nestjs/common';
import { ByteStreamError, type ByteStreamErrorCode } from '../bytes/error.js';

/** Fastify wraps Node's objects, and Express extends them. */
function unwrap<T extends object>(wrapped: T & { raw?: T }): T {
  return wrapped.raw ?? wrapped;
}

export function rawRequest(context: ExecutionContext): IncomingMessage {
  return unwrap(context.switchToHttp().getRequest<IncomingMessage>());
}

export function rawResponse(context: ExecutionContext): ServerResponse {
  return unwrap(context.switchToHttp().getResponse<ServerResponse>());
}

/** Requests whose body a handler took as bytes. On any other, bad bytes are the server's own fault. */
export const requestsWithByteBody = new WeakSet<IncomingMessage>();

/** These say nothing about the input. */
const SERVER_FAULTS: readonly ByteStreamErrorCode[] = ['OVERFLOW', 'TIMEOUT', 'CLOSED'];

/** Turns a fault in the request's body into a 413 or 400, and leaves every other error as it is. */
export function blameClient(error: unknown, request: IncomingMessage | undefined): unknown {
  if (!(error instanceof ByteStreamError) || SERVER_FAULTS.includes(error.code)) return error;
  if (!request || !requestsWithByteBody.has(request)) return error;
  const statusCode = error.code === 'LIMIT' ? HttpStatus.PAYLOAD_TOO_LARGE : HttpStatus.BAD_REQUEST;
  return new HttpException({ statusCode, message: error.message, code: error.code }, statusCode, { cause: error });
}
