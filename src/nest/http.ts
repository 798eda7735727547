import { AsyncResource } from 'node:async_hooks';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import type { ExecutionContext } from '@nestjs/common';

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
