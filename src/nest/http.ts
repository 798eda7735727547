import { AsyncResource } from 'node:async_hooks';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { type ExecutionContext, HttpException, HttpStatus } from '@nestjs/common';
import { ByteStreamError, type ByteStreamErrorCode } from '../bytes/error.js';

/** Fastify wraps Node's objects, and Express extends them. */
export function unwrap<T extends object>(wrapped: T & { raw?: T }): T {
  return wrapped.raw ?? wrapped;
}

export function rawRequest(context: ExecutionContext): IncomingMessage {
  return unwrap(context.switchToHttp().getRequest<IncomingMessage>());
}

export function rawResponse(context: ExecutionContext): ServerResponse {
  return unwrap(context.switchToHttp().getResponse<ServerResponse>());
}

/** Whether the response has been sent, or has lost its client. */
export function isOver(response: ServerResponse): boolean {
  const { stream: http2 } = response as { stream?: { destroyed: boolean } };
  return Boolean(http2 ? http2.destroyed : response.destroyed || response.req.socket.destroyed);
}

/** One listener for each socket, since the client decides how many requests wait on it. */
const waitingOnSocket = new WeakMap<Socket, Set<() => void>>();

function waitersOf(socket: Socket): Set<() => void> {
  const known = waitingOnSocket.get(socket);
  if (known) return known;
  const waiters = new Set<() => void>();
  waitingOnSocket.set(socket, waiters);
  socket.once('close', () => waiters.forEach((waiter) => waiter()));
  return waiters;
}

/** Calls `listener` when the connection closes. Gives a function that cancels this. */
export function whenDisconnected(request: IncomingMessage, listener: () => void): () => void {
  const waiters = waitersOf(request.socket).add(listener);
  return () => waiters.delete(listener);
}

/** Calls `listener` once when the response is over, or now if it is, in the caller's async context. */
export function whenOver(response: ServerResponse, listener: () => void): void {
  if (isOver(response)) return listener();
  const over = AsyncResource.bind((): void => {
    stopWatching?.();
    response.off('close', over);
    listener();
  });
  // A pipelined response has no socket until its turn, and no `close` if that never comes.
  const stopWatching = response.socket ? undefined : whenDisconnected(response.req, over);
  // The response's `close`, not the request's, which also comes when a body has been read to its end.
  response.once('close', over);
}

/** Breaks a response off, in a way that its client cannot take for the end. */
export function abort(response: ServerResponse, error: Error): void {
  const { httpVersion, httpVersionMajor } = response.req;
  // Without an error, an HTTP/2 stream closes with NO_ERROR.
  if (httpVersionMajor === 2) return void response.destroy(error);
  try {
    // HTTP/1.0, which proxies speak, ends a body by closing.
    if (httpVersion === '1.0') response.socket?.resetAndDestroy();
  } catch {
    // Only plain TCP can be reset.
  }
  response.destroy();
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
