import 'reflect-metadata';
import { once } from 'node:events';
import { request } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { Controller, Module, StreamableFile } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { switchMap, throwError, timer } from 'rxjs';
import { acceptByteBodies } from 'rxjs-bytes/nest';
import { expect, onTestFinished, vi } from 'vitest';
import { noise, sleep } from '../support/streams.js';

export const DATA = Buffer.from(noise(200_000));
export const later = (source$, ms = 5) => timer(ms).pipe(switchMap(() => source$));
export const fail = (error = new Error('secret detail')) => throwError(() => error);

export const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 2 });

/** Waits until a spied source has started and stopped again. It counts turns of the event loop, not time. */
export async function untilHeld(source, limit = 32 << 20) {
  await eventually(() => expect(source.bytes).toBeGreaterThan(0));
  for (let quietTurns = 0; quietTurns < 20 && source.bytes < limit;) {
    const before = source.bytes;
    await sleep(1);
    quietTurns = source.bytes === before ? quietTurns + 1 : 0;
  }
}

export const platforms = [
  ['Express', () => new ExpressAdapter()],
  ['Fastify', () => new FastifyAdapter()],
];

/** A controller of one method. Decorators are listed from the top, and applied in TypeScript's order. */
export function controller(decorators, handler, { parameters = [], types } = {}) {
  class Routes {}
  Routes.prototype.handle = handler;
  const onParameters = parameters.map((decorate, index) => (target, key) => void decorate(target, key, index));
  const all = [...decorators, ...onParameters, ...(types ? [Reflect.metadata('design:paramtypes', types)] : [])];
  const descriptor = Object.getOwnPropertyDescriptor(Routes.prototype, 'handle');
  Object.defineProperty(Routes.prototype, 'handle', Reflect.decorate(all, Routes.prototype, 'handle', descriptor));
  Controller()(Routes);
  return Routes;
}

/** The first releases of NestJS 10 log every stream that is cut off, whoever made it. */
const isNestsOwn = (context) => context === 'ExpressAdapter' && !StreamableFile.prototype.setErrorLogger;

/** Serves a controller until the test ends. `logged` has the errors that NestJS's logger got. */
export async function serve(adapter, Routes, { imports = [], setUp = acceptByteBodies, options } = {}) {
  class App {}
  Module({ imports, controllers: [Routes] })(App);
  const logged = [];
  const error = (failure, ...rest) => isNestsOwn(rest.at(-1)) || logged.push(String(failure?.message ?? failure));
  const logger = { log() {}, warn() {}, error };
  const app = await NestFactory.create(App, adapter, { logger, forceCloseConnections: true, ...options });
  onTestFinished(() => app.close());
  await setUp(app);
  await app.listen(0, '127.0.0.1');
  const url = await app.getUrl();

  const open = ({ path = '/', ...init } = {}) => {
    const client = request(url + path, { agent: false, ...init }).on('error', () => {});
    onTestFinished(() => void client.destroy());
    return client;
  };
  /** Rejects when the response is broken off. */
  const ask = async ({ body, ...init } = {}) => {
    const [response] = await once(open(init).end(body), 'response');
    const bytes = await buffer(response);
    return { status: response.statusCode, headers: response.headers, bytes, text: String(bytes) };
  };
  const post = (body, type = 'application/octet-stream', headers = {}) =>
    ask({ method: 'POST', body, headers: { 'Content-Type': type, Connection: 'keep-alive', ...headers } });
  return { app, url, logged, open, ask, post };
}
