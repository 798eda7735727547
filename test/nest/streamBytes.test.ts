import 'reflect-metadata';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { Agent } from 'node:http';
import { connect as connectHttp2 } from 'node:http2';
import { connect } from 'node:net';
import { join } from 'node:path';
import { PassThrough, Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { createGunzip, gunzipSync, gzipSync } from 'node:zlib';
import fastifyCompress from '@fastify/compress';
import { CacheInterceptor, CacheModule } from '@nestjs/cache-manager';
import {
  applyDecorators,
  ClassSerializerInterceptor,
  ForbiddenException,
  Get,
  Header,
  HttpCode,
  NotFoundException,
  Query,
  Res,
  StreamableFile,
  UseFilters,
  UseGuards,
  UseInterceptors,
} from '@nestjs/common';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import compression from 'compression';
import {
  concat,
  defer,
  delay,
  EMPTY,
  map,
  NEVER,
  of,
  repeat,
  startWith,
  Subject,
  switchMap,
  tap,
  timeout,
  VirtualTimeScheduler,
} from 'rxjs';
import { fromBytes, inflateSafe, unpaced } from 'rxjs-bytes';
import { ByteStreamInterceptor, fileResponse, StreamBytes, toStreamableFile } from 'rxjs-bytes/nest';
import { fromFile, fromInputStream } from 'rxjs-bytes/node';
import { describe, expect, it, onTestFinished } from 'vitest';
import { scratchFolder } from '../support/node.js';
import { bytes, sleep, spy } from '../support/streams.js';
import { controller, DATA, eventually, fail, later, platforms, serve, untilHeld } from './support.js';

const chunks$ = fromBytes(DATA, { chunkSize: 1000 });
const interceptor = (operator) => ({ intercept: (_, next) => next.handle().pipe(operator) });
const teapot = {
  catch: (error, host) => void host.switchToHttp().getResponse().status(418).send({ caught: error.message }),
};

describe.each(platforms)('on %s', (platform, adapter) => {
  const get = (decorators, handler, options) => serve(adapter(), controller([Get(), ...decorators], handler), options);
  const streaming = (handler, options) => get([StreamBytes(options)], handler);

  describe('StreamBytes', () => {
    it.each([
      ['an Observable', () => concat(of(bytes('')), chunks$)],
      ['a promise of one', async () => chunks$],
      ['a body', () => ({ body: chunks$ })],
      ['an array', () => DATA],
      ['ArrayBuffers', () => chunks$.pipe(map((chunk) => new Uint8Array(chunk).buffer))],
      ['a toStreamableFile', () => toStreamableFile(chunks$)],
    ])('sends %s, with its headers', async (_, handler) => {
      const { ask } = await streaming(handler, { type: 'image/png', filename: 'a.png', headers: { 'X-A': 'b' } });
      const { status, headers, bytes } = await ask();
      expect([status, bytes.equals(DATA)]).toEqual([200, true]);
      expect(headers).toMatchObject({
        'content-type': 'image/png',
        'content-disposition': 'attachment; filename="a.png"',
        'x-a': 'b',
      });
    });

    it("passes another's StreamableFile on, and names any other result", async () => {
      const results = [new StreamableFile(Buffer.from('a')), { rows: [] }, Readable.from([]), of({}), undefined];
      const { ask, logged } = await streaming(() => results.shift());
      expect((await ask()).text).toBe('a');
      while (results.length > 0) expect((await ask()).status).toBe(500);
      expect(logged).toEqual(Array(4).fill(expect.stringMatching(/^StreamBytes: .*of type/)));
    });

    it('lets a request override the options, except with undefined', async () => {
      const headers = { 'X-A': 'own', 'X-None': null, 'Content-Length': '1', 'Set-Cookie': ['a=1', 'b=2'] };
      const { ask } = await streaming(() => ({ body: of('a'), status: 203, type: undefined, filename: 'b', headers }), {
        type: 'image/png',
        filename: 'a',
        headers: { 'x-a': 'general', 'X-B': 'general' },
      });
      const answer = await ask();
      expect([answer.status, answer.headers['x-none']]).toEqual([203, undefined]);
      expect(answer.headers).toMatchObject({
        'content-type': 'image/png',
        'content-disposition': 'attachment; filename="b"',
        'content-length': '1',
        'set-cookie': ['a=1', 'b=2'],
        'x-a': 'own',
        'x-b': 'general',
      });
    });

    it.each([{ headers: { 'X-A': 'a\r\nSet-Cookie: b=c' } }, { type: 'a\nb' }, { status: 99 }, { status: 600 }])(
      'refuses %j',
      async (options) => {
        expect(() => StreamBytes(options)).toThrow();
        const { ask } = await streaming(() => ({ body: of('a'), filename: 'a', ...options }));
        const { status, headers } = await ask();
        expect([status, headers['set-cookie'], headers['content-disposition']]).toEqual([500, undefined, undefined]);
      },
    );

    it.each(['above', 'below'])('keeps the decorators %s it, the arguments and `this`', async (where) => {
      const guard = { canActivate: (context) => context.switchToHttp().getRequest().query.a !== 'no' };
      const others = [Get(), HttpCode(202), Header('X-A', 'b'), UseGuards(guard)];
      const Routes = controller(
        where === 'above' ? [...others, StreamBytes()] : [applyDecorators(...others, StreamBytes())],
        function (...parts) {
          return of(JSON.stringify([parts, this instanceof Routes]));
        },
        { parameters: [Query('a'), Query('b')] },
      );
      const { ask } = await serve(adapter(), Routes);
      const { status, headers, text } = await ask({ path: '/?a=1&b=2' });
      expect([status, headers['x-a'], text]).toEqual([202, 'b', '[["1","2"],true]']);
      expect((await ask({ path: '/?a=no' })).status).toBe(403);
    });

    it('streams behind a decorator that adds an argument', async () => {
      const adding = (_, __, descriptor) => {
        const { value } = descriptor;
        descriptor.value = (...parts) => value(...parts, 'extra');
      };
      const { ask } = await serve(
        adapter(),
        controller([applyDecorators(StreamBytes(), adding, Get())], () => of('a', 'b')),
      );
      expect((await ask()).text).toBe('ab');
    });

    it.each([204, 304])('sends no content with status %i', async (status) => {
      const source = spy(concat(of('a'), NEVER));
      const { ask } = await streaming(() => ({ body: source, status, headers: { 'X-A': 'b' } }));
      const answer = await ask();
      expect([answer.status, answer.text, answer.headers['x-a'], source.closed]).toEqual([status, '', 'b', 1]);
    });

    it('holds an endless source for a slow client, and stops it when the client leaves', async () => {
      const source = spy(fromBytes(DATA).pipe(repeat()));
      const { open, logged } = await streaming(() => source);
      const client = open().end();
      await once(client, 'response');
      await untilHeld(source);
      expect(source.bytes).toBeLessThan(32 << 20);
      client.destroy();
      await eventually(() => expect([source.opened, source.closed]).toEqual([1, 1]));
      expect(logged).toEqual([]);
    });

    it.each([
      ['strings', 'a'.repeat(100_000), undefined],
      ['bytes', DATA, undefined],
      ['bytes of a known length', DATA, 1e9],
    ])('drops a stalled client of unpaced %s at maxBufferBytes', async (_, value, length) => {
      const events = new Subject();
      const options = { maxBufferBytes: 1e6, length };
      const { open, logged } = await streaming(() => events.pipe(startWith('a'), unpaced()), options);
      await once(open().end(), 'response');
      for (let i = 0; i < 100; i++) events.next(value);
      await eventually(() => expect([events.observed, logged]).toEqual([false, [expect.stringMatching(/1000000/)]]));
    });

    it('stops a source whose client leaves before any byte', async () => {
      const source = spy(NEVER);
      const { open, logged } = await streaming(() => source);
      const client = open().end();
      await eventually(() => expect(source.opened).toBe(1));
      client.destroy();
      await eventually(() => expect(source.closed).toBe(1));
      expect(logged).toEqual([]);
    });

    it('closes a stream that the handler opens after the client has left', async () => {
      const stream = new PassThrough();
      const handler = async (reply) => {
        client.destroy();
        await once(reply.raw ?? reply, 'close');
        return fromInputStream(stream);
      };
      const parameters = [Res({ passthrough: true })];
      const { open } = await serve(adapter(), controller([Get(), StreamBytes()], handler, { parameters }));
      const client = open().end();
      await eventually(() => expect(stream.destroyed).toBe(true));
    });

    it('stops the sources of pipelined requests that never got their turn', async () => {
      const source = spy(concat(of('a'), NEVER));
      const { url } = await streaming(() => source);
      const socket = connect(new URL(url).port, '127.0.0.1');
      socket.write('GET / HTTP/1.1\r\nHost: a\r\n\r\n'.repeat(3));
      await eventually(() => expect(source.opened).toBe(3));
      socket.destroy();
      await eventually(() => expect(source.closed).toBe(3));
    });

    it.each([
      ['a throw', () => JSON.parse('{')],
      ['a rejection', () => Promise.reject(new Error('a'))],
      ['an error', () => fail()],
      ['a later error, after empty chunks', () => concat(of('', bytes('')), later(fail()))],
      ['a missing file in a toStreamableFile', () => toStreamableFile(fromFile('no such file'))],
    ])('gives %s to the exception filters, for GET and HEAD', async (_, handler) => {
      const options = { type: 'image/png', filename: 'a.png', length: 5, headers: { 'X-A': 'b' } };
      const { ask, logged } = await get([UseFilters(teapot), StreamBytes(options)], handler);
      for (const method of ['GET', 'HEAD']) {
        const { status, headers } = await ask({ method });
        expect([status, headers['content-disposition'], headers['x-a']]).toEqual([418, undefined, undefined]);
        expect(headers['content-type']).toContain('json');
      }
      expect(logged).toEqual([]);
    });

    it.each([
      ['longer', concat(of('ab', 'cd'), later(of('e')))],
      ['shorter', of('ab', 'c')],
      [
        'of that length, with a bad checksum',
        concat(of('ab'), fromBytes(gzipSync('cd').fill(0, 14, 18)).pipe(inflateSafe())),
      ],
    ])('does not let a source pass that is, against `length`, %s', async (_, source$) => {
      const { ask, logged } = await streaming(() => source$, { length: 4 });
      await expect(ask()).rejects.toThrow();
      expect(logged).toHaveLength(1);
    });

    it('resets an HTTP/1.0 connection on a late error, where a close would mean the end', async () => {
      const source = new Subject();
      const { url } = await streaming(() => source.pipe(startWith('a')));
      const socket = connect(new URL(url).port, '127.0.0.1');
      socket.write('GET / HTTP/1.0\r\n\r\n');
      await once(socket, 'data');
      source.error(new Error('late'));
      await expect(once(socket, 'end')).rejects.toMatchObject({ code: 'ECONNRESET' });
    });
  });

  describe('StreamBytes beside other interceptors', () => {
    const seen = [];
    const clock = new VirtualTimeScheduler();
    const others = UseInterceptors(
      CacheInterceptor,
      ClassSerializerInterceptor,
      ByteStreamInterceptor,
      interceptor(timeout(1000, clock)),
      interceptor(tap((value) => seen.push(JSON.stringify(value)))),
      interceptor(delay(5)),
    );

    it.each([
      ['above', [others, StreamBytes()]],
      ['below', [StreamBytes(), others]],
    ])('is one value to those %s it, however long it takes', async (_, decorators) => {
      seen.length = 0;
      const afterAnyTimeout$ = defer(async () => {
        await eventually(() => expect(response.headersSent).toBe(true));
        clock.flush();
        return DATA;
      });
      let response;
      const setUp = (app) => void app.use((_, current, next) => ((response = current), next()));
      const { ask } = await get(decorators, () => concat(chunks$, afterAnyTimeout$), {
        imports: [CacheModule.register()],
        setUp,
      });
      for (const { status, bytes } of [await ask(), await ask()])
        expect([status, bytes.equals(Buffer.concat([DATA, DATA]))]).toEqual([200, true]);
      expect(seen).toHaveLength(2);
    });

    it('lets a timeout cover the wait for the first byte', async () => {
      const source = spy(NEVER);
      const { ask } = await get(
        [UseFilters(teapot), StreamBytes(), UseInterceptors(interceptor(timeout(20)))],
        () => source,
      );
      expect((await ask()).status).toBe(418);
      await eventually(() => expect([source.opened, source.closed]).toEqual([1, 1]));
    });

    it("keeps its headers off an interceptor's error, and stops the source", async () => {
      const source = spy(concat(of('a'), NEVER));
      const refuse = UseInterceptors(interceptor(switchMap(() => fail(new ForbiddenException()))));
      const { ask } = await get([refuse, StreamBytes({ headers: { 'Cache-Control': 'immutable' } })], () => source);
      const { status, headers } = await ask();
      expect([status, headers['cache-control']]).toEqual([403, undefined]);
      await eventually(() => expect(source.closed).toBe(1));
    });

    it.each(['GET', 'HEAD'])('is an error, not an empty 200, from a cache that stores it at a %s', async (method) => {
      let stored;
      const cache = {
        intercept: (_, next) => (stored ? of(stored) : next.handle().pipe(tap((file) => (stored = file)))),
      };
      const { ask, logged } = await get([UseInterceptors(cache), StreamBytes()], () => chunks$);
      expect((await ask({ method })).bytes.equals(method === 'GET' ? DATA : bytes(''))).toBe(true);
      expect([(await ask()).status, logged]).toEqual([500, [expect.stringContaining('sent only once')]]);
    });

    const envelope = interceptor(map((data) => ({ data })));
    const jsonCache = (stored) => ({
      intercept: (_, next) =>
        stored ? of(JSON.parse(stored)) : next.handle().pipe(tap((value) => (stored = JSON.stringify(value)))),
    });
    const refusal = expect.stringContaining('pass a StreamableFile on');

    it.each([
      ['an envelope', [envelope]],
      ['an envelope that spreads it', [interceptor(map((data) => ({ ok: true, ...data })))]],
      ['an envelope that is text', [interceptor(map((data) => JSON.stringify({ data })))]],
      ['an envelope that holds it as text', [interceptor(map((data) => ({ data: JSON.stringify(data, null, 2) })))]],
      ['an envelope that is serialized', [ClassSerializerInterceptor, envelope]],
      ['an envelope that is cached', [CacheInterceptor, envelope]],
    ])('is an error, not a 200 without the bytes, inside %s', async (_, interceptors) => {
      const source = spy(concat(of('a'), NEVER));
      const { ask, logged } = await get([UseInterceptors(...interceptors), StreamBytes()], () => source, {
        imports: [CacheModule.register()],
      });
      expect([(await ask()).status, (await ask()).status, logged]).toEqual([500, 500, [refusal, refusal]]);
      await eventually(() => expect(source.closed).toBe(source.opened));
    });

    it('is an error from a cache that stores it as JSON', async () => {
      const { ask, logged } = await get([UseInterceptors(jsonCache()), StreamBytes()], () => of('a'));
      expect([(await ask()).text, (await ask()).status, logged]).toEqual(['a', 500, [refusal]]);
    });

    describe("a user's text that quotes the JSON form of a streamed response", () => {
      const json = JSON.stringify({ body: 'rxjs-bytes: a streamed response has no JSON form' });
      const sentence = JSON.parse(json).body;

      it.each([sentence, `No file named ${sentence}`, json])('stays the message of a 404: %s', async (message) => {
        const { ask, logged } = await streaming(() => fail(new NotFoundException(message)));
        const { status, text } = await ask();
        expect([status, JSON.parse(text).message, logged]).toEqual([404, message, []]);
      });

      it.each([sentence, { message: sentence }])("stays an interceptor's own answer: %j", async (answer) => {
        const { ask } = await get([UseInterceptors(interceptor(map(() => answer))), StreamBytes()], () => of('a'));
        const { status, text } = await ask();
        expect([status, text]).toEqual([200, expect.stringContaining(sentence)]);
      });
    });

    it('lets an interceptor answer with a value of its own', async () => {
      const { ask } = await get([UseInterceptors(interceptor(map(() => ({ a: 1 })))), StreamBytes()], () => of('a'));
      expect(await ask()).toMatchObject({ status: 200, text: '{"a":1}' });
    });
  });

  describe('StreamBytes beside @Header', () => {
    const preset = [
      Header('Content-Type', 'text/csv'),
      Header('Content-Length', '3'),
      Header('Content-Disposition', 'inline'),
      Header('Set-Cookie', 'a=1'),
      StreamBytes(),
    ];

    it('keeps what no option replaces, and checks the length', async () => {
      const sources = [of('a', 'bc'), of('abc', 'def'), of('a')];
      const { ask, logged } = await get(preset, () => sources.shift());
      expect((await ask()).headers).toMatchObject({
        'content-type': 'text/csv; charset=utf-8',
        'content-length': '3',
        'content-disposition': 'inline',
      });
      expect((await ask()).status).toBe(500);
      await expect(ask()).rejects.toThrow();
      expect(logged).toEqual(Array(2).fill(expect.stringContaining('the given length (3)')));
    });

    it('lets the options and a range win, and adds cookies', async () => {
      const options = { type: 'image/png', filename: 'a', headers: { 'Set-Cookie': 'b=2' } };
      const { ask } = await get(preset, () => ({ size: 3, read: () => of(bytes('c')), ...options }));
      expect((await ask({ headers: { Range: 'bytes=2-' } })).headers).toMatchObject({
        'content-type': 'image/png',
        'content-length': '1',
        'content-disposition': 'attachment; filename="a"',
        'set-cookie': ['a=1', 'b=2'],
      });
    });
  });

  const decorator = (source$, options) => streaming(() => source$, options);
  const intercepted = (source$, options) => get([UseInterceptors(new ByteStreamInterceptor(options))], () => source$);
  const file = (source$, options) => get([], () => toStreamableFile(source$, options));

  describe.each([
    ['StreamBytes', decorator, StreamBytes],
    ['ByteStreamInterceptor', intercepted, (options) => UseInterceptors(new ByteStreamInterceptor(options))],
  ])('under %s', (_, serving, decorate) => {
    it.each([
      ['application/x-ndjson', ['1\n', '2\n', '3\n'], 'application/x-ndjson', '1\n2\n3\n'],
      ['text/csv', ['', 'é\ud83d', '\ude00', bytes('!')], 'text/csv; charset=utf-8', 'é😀!'],
      ['text/csv; charset=UTF-8', ['\ud83d', bytes('a'), '\ud83d'], 'text/csv; charset=UTF-8', '\ufffda\ufffd'],
      ['text/csv', [bytes('a'), bytes('b')], 'text/csv', 'ab'],
    ])('sends strings as %s: %j', async (type, values, sentType, text) => {
      const answer = await (await serving(of(...values), { type })).ask();
      expect([answer.headers['content-type'], answer.text]).toEqual([sentType, text]);
    });

    it('aborts when the source overflows before NestJS sends it', async () => {
      const slow = UseInterceptors(interceptor(delay(1)));
      const { ask, logged } = await get([decorate({ maxBufferBytes: 10 }), slow], () => of(DATA, DATA, DATA));
      await expect(ask()).rejects.toThrow();
      expect(logged).toEqual([expect.stringContaining('10')]);
    });

    it('streams after the handler has flushed the headers', async () => {
      const handler = (reply) => ((reply.raw ?? reply).flushHeaders(), later(of('a', 'b')));
      const parameters = [Res({ passthrough: true })];
      const Routes = controller([Get(), decorate({ type: 'text/csv' })], handler, { parameters });
      const { ask, logged } = await serve(adapter(), Routes);
      expect([(await ask()).text, logged]).toEqual(['ab', []]);
    });

    it('answers HEAD of a missing file as GET', async () => {
      const { ask } = await serving(later(fail(new NotFoundException())));
      expect((await ask({ method: 'HEAD' })).status).toBe(404);
    });
  });

  describe('ByteStreamInterceptor', () => {
    const options = { type: 'image/png', filename: 'a.png', length: 9 };
    const behind = (decorators, handler) =>
      get([UseInterceptors(new ByteStreamInterceptor(options)), ...decorators], handler);

    it('lets @Header win over its options, and checks that length', async () => {
      const sources = [of('a', 'bc'), of('abc', 'def')];
      const headers = { 'content-type': 'image/gif', 'content-length': '3', 'content-disposition': 'inline' };
      const preset = Object.entries(headers).map(([name, value]) => Header(name, value));
      const { ask, logged } = await behind(preset, () => sources.shift());
      expect(await ask()).toMatchObject({ text: 'abc', headers });
      expect([(await ask()).status, logged]).toEqual([500, [expect.stringContaining('the given length (3)')]]);
    });

    it('gives a first chunk that is too long to the exception filters', async () => {
      const { ask } = await behind([UseFilters(teapot)], () => of(DATA));
      expect(await ask()).toMatchObject({ status: 418, text: expect.stringContaining('ByteStreamInterceptor: ') });
    });

    it('is an error, not a 200 without the bytes, inside an envelope', async () => {
      const envelope = UseInterceptors(interceptor(map((data) => ({ data }))));
      const { ask, logged } = await get([UseInterceptors(ByteStreamInterceptor), envelope], () => chunks$);
      expect([(await ask()).status, logged]).toEqual([500, [expect.stringContaining('pass a StreamableFile on')]]);
    });

    it('without a type, takes no string after bytes', async () => {
      const { ask, logged } = await intercepted(of(bytes('a'), 'b'));
      await expect(ask()).rejects.toThrow();
      expect(logged).toEqual([expect.stringMatching(/^ByteStreamInterceptor: .*String/)]);
    });
  });

  it('toStreamableFile is an error, not a hang or an empty 200, when it is sent again', async () => {
    const stored = toStreamableFile(chunks$);
    const { ask, logged } = await get([], () => stored);
    expect((await ask()).bytes.equals(DATA)).toBe(true);
    expect([(await ask()).status, logged]).toEqual([500, [expect.stringContaining('sent only once')]]);
  });

  it('toStreamableFile answers HEAD of a missing file as GET, except that Fastify does not read it', async () => {
    const source = spy(fromFile('no such file'));
    const { ask } = await file(source);
    const { status } = await ask({ method: 'HEAD' });
    expect([status, source.opened]).toEqual(platform === 'Fastify' ? [200, 0] : [500, 1]);
    expect((await ask()).status).toBe(500);
  });

  it('toStreamableFile answers HEAD when the handler has already waited for its first bytes', async () => {
    const { ask } = await get([], async () => {
      const waited = toStreamableFile(fromBytes(DATA).pipe(repeat()));
      await once(waited.getStream(), 'readable');
      return waited;
    });
    expect((await ask({ method: 'HEAD' })).status).toBe(200);
  });

  it('ByteStreamInterceptor without a type leaves strings alone', async () => {
    expect((await (await intercepted(of('a', 'b'))).ask()).text).toBe('b');
  });

  describe.each([
    ['StreamBytes', decorator],
    ['ByteStreamInterceptor', intercepted],
    ['toStreamableFile', file],
  ])('%s', (name, serving) => {
    it.each([
      ['at once', fail()],
      ['later', later(fail())],
      ['as an HttpException', later(fail(new NotFoundException('secret detail')))],
    ])('logs an error once that follows the first byte %s, and aborts', async (_, failing$) => {
      const { ask, logged } = await serving(concat(of(bytes('a')), failing$));
      await expect(ask()).rejects.toThrow();
      await sleep(10);
      expect(logged).toEqual(['secret detail']);
    });

    it('aborts when the source fails after the last byte of its `length`', async () => {
      const { ask, logged } = await serving(concat(of(bytes('abc'), bytes('def')), later(fail())), { length: 6 });
      await expect(ask()).rejects.toThrow();
      expect(logged).toEqual(['secret detail']);
    });

    it('sends the last byte of its `length` when an empty chunk follows', async () => {
      const { ask } = await serving(of('ab', 'cd', '').pipe(map(bytes)), { length: 4 });
      expect((await ask()).text).toBe('abcd');
    });

    it('answers an error status when the only chunk is followed by an error, and keeps the connection', async () => {
      const sources = [concat(of(bytes('abcdef')), later(fail())), of(bytes('abcdef'))];
      const next$ = defer(() => sources.shift());
      const { open } = await serving(next$, { length: 6 });
      const agent = new Agent({ keepAlive: true, maxSockets: 1 });
      onTestFinished(() => agent.destroy());
      const answers = [];
      while (sources.length > 0) {
        const [response] = await once(open({ agent }).end(), 'response');
        answers.push({ status: response.statusCode, port: response.socket.localPort, body: await buffer(response) });
      }
      expect(answers).toMatchObject([{ status: 500 }, { status: 200, port: answers[0].port }]);
      expect(String(answers[1].body)).toBe('abcdef');
    });

    it('answers HEAD for an endless source and for an empty one', async () => {
      const endless = spy(fromBytes(DATA).pipe(repeat()));
      for (const source$ of [endless, EMPTY, later(EMPTY)]) {
        const { ask, logged } = await serving(source$, { type: 'image/png' });
        const { status, headers } = await ask({ method: 'HEAD' });
        expect([status, headers['content-type'], logged]).toEqual([200, 'image/png', []]);
      }
      await eventually(() => expect(endless.closed).toBe(endless.opened));
    });

    it('sends each event at once behind compression', async () => {
      const events = new Subject();
      const events$ = events.pipe(startWith('data: 0\n\n'), map(bytes));
      const options = { type: 'text/event-stream' };
      const [decorators, handler] = {
        StreamBytes: [[StreamBytes(options)], () => events$],
        ByteStreamInterceptor: [[UseInterceptors(new ByteStreamInterceptor(options))], () => events$],
        toStreamableFile: [[], () => toStreamableFile(events$, options)],
      }[name];
      const { open } = await get(decorators, handler, { setUp: (app) => void app.use(compression()) });
      const [response] = await once(open({ headers: { 'Accept-Encoding': 'gzip' } }).end(), 'response');
      const text = response.pipe(createGunzip());
      for (let i = 1; i <= 3; i++) {
        expect(String((await once(text, 'data'))[0])).toBe(`data: ${i - 1}\n\n`);
        events.next(`data: ${i}\n\n`);
      }
      events.complete();
      expect(String(await buffer(text))).toBe('data: 3\n\n');
    });
  });
});

it('leaves a direct call of the method as it is, for unit tests', () => {
  const Routes = controller([Get(), StreamBytes()], (source$ = EMPTY) => source$);
  expect(new Routes().handle(chunks$)).toBe(chunks$);
  expect(new Routes().handle()).toBe(EMPTY);
});

describe('behind @fastify/compress', () => {
  const GZIP = { 'Accept-Encoding': 'gzip' };
  const compressing = (handler) =>
    serve(new FastifyAdapter(), controller([Get(), StreamBytes({ type: 'text/plain' })], handler), {
      setUp: async (app) => void (await app.register(fastifyCompress)),
    });

  it('compresses the whole, and leaves a part and `no-transform` alone', async () => {
    const headers = {};
    const read = ({ start, end }) => fromBytes(DATA.subarray(start, end + 1));
    const { ask } = await compressing(() => ({ size: DATA.length, read, headers }));
    expect(gunzipSync((await ask({ headers: GZIP })).bytes).equals(DATA)).toBe(true);
    expect((await ask({ headers: { ...GZIP, Range: 'bytes=5-' } })).bytes.equals(DATA.subarray(5))).toBe(true);
    headers['Cache-Control'] = 'no-transform';
    expect((await ask({ headers: GZIP })).bytes.equals(DATA)).toBe(true);
  });

  it('leaves a file alone, since its ETag names the bytes as they are', async () => {
    const path = join(scratchFolder(), 'file');
    writeFileSync(path, DATA);
    const { ask } = await compressing(() => fileResponse(path));
    const { headers, bytes } = await ask({ headers: GZIP });
    expect([headers.etag[0], headers['content-encoding'], bytes.equals(DATA)]).toEqual(['"', undefined, true]);
  });

  it.each([
    ['a few bytes', of('a')],
    ['many', chunks$],
  ])('does not pass off as whole what fails after %s', async (_, start$) => {
    const { ask, logged } = await compressing(() => concat(start$, later(fail())));
    await expect(ask({ headers: GZIP })).rejects.toThrow();
    expect(logged).toEqual(['secret detail']);
  });

  it('stops the source when the client leaves', async () => {
    const source = spy(concat(chunks$, NEVER));
    const { open, logged } = await compressing(() => source);
    const client = open({ headers: GZIP }).end();
    await once(client, 'response');
    client.destroy();
    await eventually(() => expect([source.closed, logged]).toEqual([1, []]));
  });
});

it("leaves a timeout's answer alone when the first byte comes while a Fastify hook still has that answer", async () => {
  const firstByte = new Subject();
  const source = spy(firstByte);
  const decorators = [
    Get(),
    UseFilters(teapot),
    UseInterceptors(interceptor(timeout(1))),
    StreamBytes({ status: 203 }),
  ];
  const onSend = async () => {
    firstByte.next('a');
    await new Promise(setImmediate);
  };
  const { ask } = await serve(
    new FastifyAdapter(),
    controller(decorators, () => source),
    { setUp: (app) => void app.getHttpAdapter().getInstance().addHook('onSend', onSend) },
  );
  const { status, headers } = await ask();
  expect([status, headers['content-type'], source.count]).toEqual([418, expect.stringContaining('json'), 1]);
});

it("answers Fastify's inject", async () => {
  const { app } = await serve(
    new FastifyAdapter(),
    controller([Get(), StreamBytes()], () => later(chunks$)),
  );
  expect((await app.inject({ url: '/' })).rawPayload.equals(DATA)).toBe(true);
});

it('streams over HTTP/2, where a late error and a client that leaves also end it', async () => {
  const [left, silent] = [spy(concat(of('a'), NEVER)), spy(NEVER)];
  const sources = [chunks$, chunks$, concat(of('a'), later(fail())), left, silent];
  const { url, logged } = await serve(
    new FastifyAdapter({ http2: true }),
    controller([Get(), StreamBytes()], () => sources.shift()),
  );
  const session = connectHttp2(url);
  onTestFinished(() => session.destroy());
  expect((await buffer(session.request())).equals(DATA)).toBe(true);
  expect((await once(session.request({ ':method': 'HEAD' }).resume(), 'response'))[0][':status']).toBe(200);
  await expect(buffer(session.request())).rejects.toThrow('INTERNAL_ERROR');
  for (const source of [left, silent]) {
    const stream = session.request();
    await eventually(() => expect(source.opened).toBe(1));
    stream.destroy();
    await eventually(() => expect(source.closed).toBe(1));
  }
  expect(logged).toEqual(['secret detail']);
});
