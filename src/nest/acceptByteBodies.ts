import type { INestApplication } from '@nestjs/common';

interface FastifyParsers {
  addContentTypeParser(
    type: string,
    parser: (request: unknown, payload: unknown, done: (error: null) => void) => void,
  ): void;
  removeContentTypeParser(type: string): void;
}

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
  const fastify = adapter.getInstance() as FastifyParsers;
  const removeParsers = (): void => {
    for (const type of types) if (type !== '*') fastify.removeContentTypeParser(type);
  };
  const leaveUnread = (): void => {
    removeParsers();
    for (const type of new Set(types)) fastify.addContentTypeParser(type, (_request, _payload, done) => done(null));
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
