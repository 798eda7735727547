import 'reflect-metadata';
import { once } from 'node:events';
import { readdirSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import fastifyCompress from '@fastify/compress';
import { Body, Post, Query, UseGuards, UseInterceptors, UsePipes, ValidationPipe } from '@nestjs/common';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { IsInt } from 'class-validator';
import { concat, count, defer, firstValueFrom, NEVER, Observable, repeat, retry } from 'rxjs';
import { collectBytes, inflateSafe } from 'rxjs-bytes';
import { acceptByteBodies, BodyBytes, StreamBytes } from 'rxjs-bytes/nest';
import { describe, expect, it, vi } from 'vitest';
import { scratchFolder } from '../support/node.js';
import { bytes, sleep } from '../support/streams.js';
import { controller, DATA, eventually, fail, platforms, serve } from './support.js';

const UPLOAD = { method: 'POST', headers: { 'Content-Type': 'application/octet-stream' } };
const CHUNKED = { 'Transfer-Encoding': 'chunked' };
const echo = (options) => controller([Post(), StreamBytes()], (body$) => body$, { parameters: [BodyBytes(options)] });

/** A spool's file has no name, so only its descriptor shows it. */
function filesOpenIn(folder) {
  return readdirSync('/proc/self/fd').filter((descriptor) => {
    try {
      return readlinkSync(`/proc/self/fd/${descriptor}`).startsWith(folder);
    } catch {
      return false;
    }
  }).length;
}

describe.each(platforms)('on %s', (_, adapter) => {
  describe('a spooled body', () => {
    async function spooling(handler, decorators = [StreamBytes()]) {
      const dir = scratchFolder();
      const parameters = [BodyBytes({ maxBytes: 300_000, spool: { memoryBytes: 1000, dir } })];
      const served = await serve(adapter(), controller([Post(), ...decorators], handler, { parameters }));
      const expectOpen = (files) =>
        eventually(() => process.platform !== 'linux' || expect(filesOpenIn(dir)).toBe(files));
      return { ...served, expectOpen };
    }

    it('is whole before the handler runs, can be read twice, and goes with the response', async () => {
      const handler = vi.fn((body$) => concat(body$, body$));
      const { open, expectOpen } = await spooling(handler);
      const client = open(UPLOAD);
      client.write(DATA.subarray(0, 100_000));
      await expectOpen(1);
      expect(handler).not.toHaveBeenCalled();
      const [response] = await once(client.end(DATA.subarray(100_000)), 'response');
      expect((await buffer(response)).equals(Buffer.concat([DATA, DATA]))).toBe(true);
      await expectOpen(0);
      await expect(collectBytes(handler.mock.calls[0][0])).rejects.toMatchObject({ code: 'CLOSED' });
    });

    it('may be empty', async () => {
      const { post } = await spooling((body$) => body$.pipe(count()), []);
      expect((await post('')).text).toBe('0');
    });

    it.each([{}, CHUNKED])('over the limit is a 413 that the handler never sees: %j', async (headers) => {
      const handler = vi.fn();
      const { post, expectOpen } = await spooling(handler);
      expect((await post(Buffer.concat([DATA, DATA]), undefined, headers)).status).toBe(413);
      expect(handler).not.toHaveBeenCalled();
      await expectOpen(0);
    });

    it.each([
      ['ignores it', () => 'a', 201],
      ['throws', () => JSON.parse('{'), 500],
      ['finds it malformed', (body$) => body$.pipe(inflateSafe({ format: 'gzip' })), 400],
    ])('is freed when the handler %s', async (_, handler, status) => {
      const { post, expectOpen } = await spooling(handler);
      expect((await post(DATA)).status).toBe(status);
      await expectOpen(0);
    });

    it.each([
      ['the upload', () => NEVER],
      ['the handler', () => new Promise(() => {})],
      ['the answer', (body$) => body$.pipe(repeat())],
    ])('is freed, with nothing logged, when the client leaves during %s', async (when, respond) => {
      const handler = vi.fn(respond);
      const { open, expectOpen, logged } = await spooling(handler);
      const client = open(UPLOAD).on('response', () => {});
      client.write(DATA);
      await expectOpen(1);
      if (when !== 'the upload') {
        client.end();
        await eventually(() => expect(handler).toHaveBeenCalled());
      }
      client.destroy();
      await expectOpen(0);
      await sleep(10);
      expect([handler.mock.calls.length, logged]).toEqual([when === 'the upload' ? 0 : 1, []]);
    });

    it('is there again for an interceptor that retries', async () => {
      const handler = vi.fn((body$) => body$).mockImplementationOnce(() => fail());
      const retrying = UseInterceptors({ intercept: (_, next) => defer(() => next.handle()).pipe(retry(1)) });
      const { post } = await spooling(handler, [retrying, StreamBytes()]);
      expect((await post(DATA)).bytes.equals(DATA)).toBe(true);
    });

    it("is the server's fault when it cannot be stored", async () => {
      const dir = join(scratchFolder(), 'missing');
      const { post, logged } = await serve(adapter(), echo({ spool: { memoryBytes: 0, dir } }));
      expect([(await post(DATA)).status, logged]).toEqual([500, [expect.stringContaining('ENOENT')]]);
    });
  });

  describe('a body that is not spooled', () => {
    const KEPT_OPEN = { ...UPLOAD, headers: { ...UPLOAD.headers, Connection: 'keep-alive' } };
    const taking = (handler, decorators = []) =>
      serve(adapter(), controller([Post(), ...decorators], handler, { parameters: [BodyBytes()] }));

    it('does not give a second subscriber what is left after a gap', async () => {
      let second;
      const { open } = await taking(async (body$) => {
        await firstValueFrom(body$);
        await new Promise((resolve) => client.write(Buffer.alloc(16 << 20), resolve));
        second = collectBytes(body$).catch((error) => error);
        client.end('the rest');
        await second;
      });
      const client = open(UPLOAD);
      client.write('the start');
      await once(client, 'response');
      expect(await second).toMatchObject({ code: 'CLOSED' });
    });

    it('does not look empty to a subscriber that comes after the answer', async () => {
      const handler = vi.fn(() => 'accepted');
      const client = (await taking(handler)).open(KEPT_OPEN);
      client.write('the start');
      await once(client, 'response');
      const late = collectBytes(handler.mock.calls[0][0]);
      client.end('the rest');
      await expect(late).rejects.toMatchObject({ code: 'CLOSED' });
    });

    it.each([
      ['ends', (client) => client.end('b'), bytes('ab')],
      ['leaves', (client) => client.destroy(), expect.objectContaining({ code: 'TRUNCATED' })],
    ])('tells a subscriber that outlives the answer when the client %s', async (_, finish, outcome) => {
      let reading;
      const { open } = await taking((body$) => void (reading = collectBytes(body$).catch((error) => error)));
      const client = open(KEPT_OPEN);
      client.write('a');
      await once(client, 'response');
      finish(client);
      expect(await reading).toEqual(outcome);
    });

    it('names the remedy to an interceptor that retries, and blames no parser', async () => {
      const retrying = UseInterceptors({ intercept: (_, next) => defer(() => next.handle()).pipe(retry(1)) });
      const { post, logged } = await taking((body$) => concat(body$, fail()), [retrying]);
      expect([(await post('abc')).status, logged]).toEqual([500, [expect.stringContaining('set spool')]]);
    });
  });

  it.each([false, true])('gets past a ValidationPipe that still checks the rest, with spool: %s', async (spool) => {
    class Search {}
    IsInt()(Search.prototype, 'page');
    const pipe = new ValidationPipe({ transform: true, whitelist: true, validateCustomDecorators: true });
    const routes = (type) =>
      controller([Post(), UsePipes(pipe), StreamBytes()], (body$) => body$, {
        parameters: [BodyBytes({ spool }), Query()],
        types: [Observable, type],
      });
    expect((await (await serve(adapter(), routes(Object))).post('abc')).text).toBe('abc');
    expect((await (await serve(adapter(), routes(Search))).post('abc')).status).toBe(400);
  });

  it.each(['text/plain', 'text/plain; charset=utf-8', 'application/json'])('gives %s with rawBody', async (type) => {
    const { post } = await serve(adapter(), echo(), { options: { rawBody: true } });
    const text = `${type.includes('json') ? '' : '\ufeff'}[ "é😀" ]\r\n`;
    expect((await post(text, type)).text).toBe(text);
  });

  it('gives JSON of any size when the app has no body parser', async () => {
    const setUp = (app) => acceptByteBodies(app, ['application/json']);
    const { post } = await serve(adapter(), echo({ spool: true }), { setUp, options: { bodyParser: false } });
    expect((await post(' '.repeat(1_100_000), 'application/json')).bytes.length).toBe(1_100_000);
  });
});

describe('acceptByteBodies on Fastify', () => {
  const accepting = (Routes, types) =>
    serve(new FastifyAdapter(), Routes, { setUp: (app) => acceptByteBodies(app, types) });

  it.each(['application/json', 'application/x-www-form-urlencoded', 'text/plain'])('leaves %s unread', async (type) => {
    const { post } = await accepting(echo({ spool: true }), ['*', type]);
    expect((await post(DATA, type)).bytes.equals(DATA)).toBe(true);
  });

  it("keeps NestJS's other parser", async () => {
    const Routes = controller([Post()], (body) => body, { parameters: [Body()] });
    const { post } = await accepting(Routes, ['application/json']);
    expect((await post('a=b', 'application/x-www-form-urlencoded')).text).toBe('{"a":"b"}');
  });

  it('is named when Fastify has decoded text with a loss', async () => {
    const { status, text } = await (await accepting(echo())).post(Buffer.of(0xf0, 0x9f, 0x98), 'text/plain');
    expect([status, text]).toEqual([415, expect.stringContaining('acceptByteBodies')]);
  });
});

describe('an upload with a Content-Encoding, behind @fastify/compress', () => {
  const GZIP = { 'Content-Encoding': 'gzip' };
  const slowGuard = UseGuards({ canActivate: () => sleep(20).then(() => true) });
  const compressing = (handler, options) =>
    serve(
      new FastifyAdapter(),
      controller([Post(), slowGuard, StreamBytes()], handler, { parameters: [BodyBytes(options)] }),
      { setUp: (app) => app.register(fastifyCompress).then(() => acceptByteBodies(app)) },
    );

  it.each([false, true])('arrives as sent, with spool: %s', async (spool) => {
    const { post } = await compressing((body$) => body$, { spool });
    for (const body of [gzipSync(DATA), gzipSync('a'), Buffer.from('no gzip')])
      expect((await post(body, undefined, GZIP)).bytes.equals(body)).toBe(true);
  });

  it('is discarded when the handler ignores it', async () => {
    const { open } = await compressing(() => 'a');
    const client = open({ ...UPLOAD, headers: { ...UPLOAD.headers, ...GZIP, Connection: 'keep-alive' } });
    client.end(gzipSync(Buffer.alloc(16 << 20), { level: 0 }));
    const [[response]] = await Promise.all([once(client, 'response'), once(client, 'finish')]);
    expect(response.statusCode).toBe(201);
  });
});

it('checks the spool options when the route is defined', () => {
  expect(() => BodyBytes({ spool: { memoryBytes: -1 } })).toThrow('BodyBytes: memoryBytes');
  expect(() => BodyBytes({ spool: { dir: 1 } })).toThrow('BodyBytes: the path');
});
