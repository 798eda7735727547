import type { IncomingMessage } from 'node:http';
import type { INestApplication } from '@nestjs/common';

interface FastifyRequest {
  raw: IncomingMessage;
}

type Step = (request: FastifyRequest, payloadOrReply: unknown, done: (error?: null) => void) => void;

interface FastifyInstance {
  addContentTypeParser(type: string, parser: Step): void;
  removeContentTypeParser(type: string): void;
  addHook(name: 'onResponse', hook: Step): void;
}

const takenBack = new WeakSet<IncomingMessage>();

/** `@fastify/compress` has piped the request into a decompressor that nobody will read, and would take its first bytes. */
const leaveAsSent: Step = ({ raw }, payload, done) => {
  if (payload !== raw && raw.headers['content-encoding'] && !raw.readableDidRead) {
    raw.unpipe().removeAllListeners('data').pause();
    takenBack.add(raw);
  }
  done(null);
};

/** Node discards only a body that nothing has touched. */
const discardUnread: Step = ({ raw }, _reply, done) => {
  if (takenBack.has(raw) && raw.listenerCount('data') === 0) raw.resume();
  done();
};

const PARSED_BY_NEST = /^\s*application\/(json|x-www-form-urlencoded)\s*$/i;

/**
 * Lets request bodies reach `BodyBytes` on Fastify, which otherwise answers 415 to every type it has no parser for.
 *
 * Call it before `listen`. By default it covers all such types. A listed type loses its parser, on every route. On
 * Express it does nothing.
 *
 * @example
 * acceptByteBodies(app, ['application/octet-stream', 'text/plain']);
 */
export function acceptByteBodies(app: INestApplication, types: readonly string[] = ['*']): void {
  const adapter = app.getHttpAdapter();
  if (adapter.getType() !== 'fastify') return;
  const fastify = adapter.getInstance() as FastifyInstance;
  fastify.addHook('onResponse', discardUnread);
  const removeParsers = (): void => {
    for (const type of types) if (type !== '*') fastify.removeContentTypeParser(type);
  };
  const leaveUnread = (): void => {
    removeParsers();
    for (const type of new Set(types)) fastify.addContentTypeParser(type, leaveAsSent);
  };
  leaveUnread();

  // At start-up NestJS adds its parsers for JSON and forms, and Fastify refuses a second parser for a type.
  if (!types.some((type) => PARSED_BY_NEST.test(type))) return;
  const addNestParsers = adapter.registerParserMiddleware.bind(adapter);
  adapter.registerParserMiddleware = (...parts: unknown[]): void => {
    removeParsers();
    addNestParsers(...parts);
    leaveUnread();
  };
}
