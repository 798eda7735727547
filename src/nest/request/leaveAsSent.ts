import type { IncomingMessage } from 'node:http';

export type FastifyStep = (request: { raw: IncomingMessage }, payloadOrReply: unknown, done: () => void) => void;

const unpiped = new WeakSet<IncomingMessage>();

/** A parser that reads nothing. `@fastify/compress` pipes the request into a decompressor first, so it undoes that. */
export const leaveAsSent: FastifyStep = ({ raw }, payload, done) => {
  if (payload !== raw && raw.headers['content-encoding'] && !raw.readableDidRead)
    unpiped.add(raw.unpipe().removeAllListeners('data').pause());
  done();
};

/** After the response, Node discards an unread body only if it was never piped. */
export const discardUnread: FastifyStep = ({ raw }, _reply, done) => {
  if (unpiped.has(raw) && raw.listenerCount('data') === 0) raw.resume();
  done();
};
