import type { INestApplication } from '@nestjs/common';

interface FastifyParsers {
  addContentTypeParser(
    type: string,
    parser: (request: unknown, payload: unknown, done: (error: null) => void) => void,
  ): void;
  removeContentTypeParser(type: string): void;
}

/**
 * Lets request bodies reach `BodyBytes` on Fastify, which otherwise answers 415 to every type it has no parser for.
 *
 * Call it before `listen`. By default it covers all such types. On Express it does nothing, as nothing is needed.
 *
 * @example
 * acceptByteBodies(app, ['application/octet-stream', 'text/plain']);
 */
export function acceptByteBodies(app: INestApplication, types: readonly string[] = ['*']): void {
  const adapter = app.getHttpAdapter();
  if (adapter.getType() !== 'fastify') return;
  const fastify = adapter.getInstance() as FastifyParsers;
  for (const type of types) {
    if (type !== '*') fastify.removeContentTypeParser(type);
    fastify.addContentTypeParser(type, (_request, _payload, done) => done(null));
  }
}
