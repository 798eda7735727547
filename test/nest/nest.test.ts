import 'reflect-metadata';
import { once } from 'node:events';
import { request } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { Controller, Get, Module, NotFoundException, Post, Query, UseInterceptors } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { parse as parseDisposition } from 'content-disposition';
import { concat, count, defer, EMPTY, NEVER, of, repeat, switchMap } from 'rxjs';
import { collectBytes, fromBytes, inflateSafe, parseNdjson } from 'rxjs-bytes';
import { acceptByteBodies, BodyBytes, ByteStreamInterceptor, toStreamableFile } from 'rxjs-bytes/nest';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { bytes, noise, spy } from '../support/streams.js';
import { eventually, fail, later, untilHeld } from './support.js';

const DATA = Buffer.from(noise(300_000));

/** What the routes answer with: each test sets it. */
let respond;

// Decorators are applied by hand, so that the file runs without a compiler option.
class Routes {}
function route(name, handler, decorators, parameter) {
  Routes.prototype[name] = handler;
  parameter?.(Routes.prototype, name, 0);
  for (const decorate of decorators)
    decorate(Routes.prototype, name, Object.getOwnPropertyDescriptor(Routes.prototype, name));
}
const options = { type: 'image/png', filename: 'a.png' };
const intercepted = UseInterceptors(new ByteStreamInterceptor(options));
const body = () => BodyBytes({ maxBytes: 400_000 });
route('getInterceptor', () => respond(), [Get('interceptor'), intercepted]);
route('getFile', () => toStreamableFile(respond(), options), [Get('file')]);
route('postInterceptor', (body$) => respond(body$), [Post('interceptor'), intercepted], body());
route('postFile', (body$) => toStreamableFile(respond(body$), options), [Post('file')], body());
route('byClass', () => respond(), [Get('by-class'), UseInterceptors(ByteStreamInterceptor)]);
route('plain', (body$) => respond(body$), [Post('plain')], body());
route('named', (filename) => toStreamableFile(of(bytes('a')), { filename, length: 1 }), [Get('named')], Query('name'));
route('sized', () => toStreamableFile(respond(), { length: 2 }), [Get('sized')]);
Controller()(Routes);
class App {}
Module({ controllers: [Routes] })(App);

describe.each([
  ['Express', ExpressAdapter],
  ['Fastify', FastifyAdapter],
])('on %s', (_, Adapter) => {
  let app;
  let url;
  beforeAll(async () => {
    app = await NestFactory.create(App, new Adapter(), { logger: false, forceCloseConnections: true });
    acceptByteBodies(app);
    await app.listen(0, '127.0.0.1');
    url = await app.getUrl();
  });
  afterAll(() => app.close());

  const open = (path, method = 'GET', headers = {}) =>
    request(`${url}/${path}`, { method, headers, agent: false }).on('error', () => {});
  const post = (path, content, type = 'application/octet-stream') =>
    fetch(`${url}/${path}`, { method: 'POST', body: content, headers: { 'Content-Type': type }, duplex: 'half' });
  const chunked = (content) => new Blob([content]).stream();

  describe.each(['interceptor', 'file'])('through %s', (path) => {
    it('streams every chunk, with its headers', async () => {
      respond = () => concat(of(bytes('')), fromBytes(DATA, { chunkSize: 1000 }));
      const response = await fetch(`${url}/${path}`);
      expect([response.headers.get('Content-Type'), response.headers.get('Content-Disposition')]).toEqual([
        'image/png',
        'attachment; filename="a.png"',
      ]);
      expect(DATA.equals(Buffer.from(await response.arrayBuffer()))).toBe(true);
    });

    it('answers an empty source with an empty body', async () => {
      respond = () => EMPTY;
      const response = await fetch(`${url}/${path}`);
      expect([response.status, await response.text()]).toEqual([200, '']);
    });

    it.each([
      ['after one chunk', concat(of(bytes('a')), NEVER)],
      ['before any', NEVER],
    ])('tears the source down once when the client leaves %s', async (when, source$) => {
      const source = spy(source$);
      respond = () => source;
      const client = open(path).end();
      if (when === 'before any') await eventually(() => expect(source.opened).toBe(1));
      else await once((await once(client, 'response'))[0], 'data');
      client.destroy();
      await eventually(() => expect(source.closed).toBe(1));
      expect(source.opened).toBe(1);
    });

    it('holds an endless source for a slow client, and stops it for HEAD', async () => {
      const source = spy(fromBytes(DATA).pipe(repeat()));
      respond = () => source;
      const client = open(path).end();
      await once(client, 'response');
      await untilHeld(source);
      expect(source.bytes).toBeLessThan(32 << 20);
      client.destroy();
      expect((await fetch(`${url}/${path}`, { method: 'HEAD' })).status).toBe(200);
      await eventually(() => expect(source.closed).toBe(source.opened));
    });

    it.each([
      [fail(), 500],
      [later(fail()), 500],
      [later(fail(new NotFoundException())), 404],
      [fromBytes('the server has a bad file').pipe(inflateSafe({ format: 'gzip' })), 500],
    ])('answers an error before any byte with a status: %#', async (source$, status) => {
      respond = () => source$;
      const response = await fetch(`${url}/${path}`);
      expect([response.status, response.headers.get('Content-Disposition')]).toEqual([status, null]);
      expect(response.headers.get('Content-Type')).toContain('json');
      expect(await response.text()).not.toContain('secret');
    });

    it.each([later(fail()), fail()])('aborts the response on an error after the first byte: %#', async (failing$) => {
      respond = () => concat(of(bytes('a')), failing$);
      await expect(fetch(`${url}/${path}`).then((response) => response.text())).rejects.toThrow();
    });

    it('sends the whole response to a POST whose body was read first', async () => {
      respond = (body$) => defer(() => collectBytes(body$)).pipe(switchMap((all) => concat(of(all), later(of(all)))));
      expect(await (await post(path, 'ab')).text()).toBe('abab');
    });

    it('echoes a body, and blames the client for a malformed one', async () => {
      respond = (body$) => body$.pipe(inflateSafe({ format: 'gzip' }));
      expect(DATA.equals(Buffer.from(await (await post(path, gzipSync(DATA))).arrayBuffer()))).toBe(true);
      const response = await post(path, 'not gzip');
      expect([response.status, (await response.json()).code]).toEqual([400, 'INVALID_DATA']);
    });
  });

  it('does not let a wrong length pass', async () => {
    respond = () => of(bytes('abc'));
    expect((await fetch(`${url}/sized`)).status).toBe(500);
    respond = () => of(bytes('a'));
    await expect(fetch(`${url}/sized`).then((response) => response.text())).rejects.toThrow();
  });

  it('takes the interceptor as a class, which leaves other values alone', async () => {
    respond = () => of(bytes('a'), bytes('b'));
    expect(await (await fetch(`${url}/by-class`)).text()).toBe('ab');
    respond = () => ({ plain: true });
    expect(await (await fetch(`${url}/by-class`)).json()).toEqual({ plain: true });
  });

  it.each([
    ['a good body', () => '1\n2\n', 201, '2'],
    ['no body', () => undefined, 201, '0'],
    ['a bad line', () => '1\n{x\n', 400, 'line 2'],
    ['a bad line with much after it', () => `{x\n${'1\n'.repeat(150_000)}`, 400, 'line 1'],
    ['a Content-Length over the limit', () => '1\n'.repeat(300_000), 413, 'maxBytes'],
    ['a chunked body over the limit', () => chunked('1\n'.repeat(2_000_000)), 413, 'maxBytes'],
  ])('BodyBytes with %s', async (_, content, status, part) => {
    respond = (body$) => body$.pipe(parseNdjson(), count());
    const response = await post('plain', content(), 'application/x-ndjson');
    expect([response.status, await response.text()]).toEqual([status, expect.stringContaining(part)]);
  });

  it('BodyBytes says so when a parser got there first', async () => {
    respond = (body$) => body$.pipe(count());
    const response = await post('plain', '{}', 'application/json');
    expect([response.status, await response.text()]).toEqual([415, expect.stringContaining('rawBody')]);
  });

  it('BodyBytes fails, and does not complete, when the client leaves half-way', async () => {
    let [source, outcome] = [];
    respond = (body$) => collectBytes((source = spy(body$))).catch((error) => (outcome = error.code));
    const client = open('plain', 'POST', { 'Content-Type': 'application/octet-stream' });
    client.write('a');
    await eventually(() => expect(source.bytes).toBe(1));
    client.destroy();
    await eventually(() => expect(outcome).toBe('TRUNCATED'));
  });

  it.each(['a"; filename="b.exe', 'a\r\nSet-Cookie: b=c', "Rückgabe 100% (😀)'s.pdf", '..\\a/b'])(
    'keeps the name %j as text',
    async (name) => {
      const [response] = await once(open(`named?name=${encodeURIComponent(name)}`).end(), 'response');
      const header = response.headers['content-disposition'];
      expect(header).toMatch(/^[ -~]+$/);
      expect({ ...parseDisposition(header).parameters }).toEqual({ filename: name });
      expect([
        response.headers['set-cookie'],
        response.headers['content-length'],
        String(await buffer(response)),
      ]).toEqual([undefined, '1', 'a']);
    },
  );
});
