import type { INestApplication } from '@nestjs/common';
import { discardUnread, type FastifyStep, leaveAsSent } from './request/leaveAsSent.js';

interface FastifyInstance {
  addContentTypeParser(type: string, parser: FastifyStep): void;
  removeContentTypeParser(type: string): void;
  addHook(name: 'onResponse' | 'onReady', hook: FastifyStep): void;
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
  const fastify = adapter.getInstance() as FastifyInstance;
  fastify.addHook('onResponse', discardUnread);
  for (const type of new Set(types)) {
    const replaceParser = (): void => {
      if (type !== '*') fastify.removeContentTypeParser(type);
      fastify.addContentTypeParser(type, leaveAsSent);
    };
    // At start-up NestJS adds its parsers for JSON and forms, and Fastify would refuse them as duplicates of ours.
    if (PARSED_BY_NEST.test(type)) fastify.addHook('onReady', replaceParser);
    else replaceParser();
  }
}
