import 'reflect-metadata';
import { once } from 'node:events';
import { Writable } from 'node:stream';
import { Get, Post, UseInterceptors } from '@nestjs/common';
import { ClsModule, ClsServiceManager } from 'nestjs-cls';
import { concat, count, ignoreElements, NEVER, of, tap } from 'rxjs';
import { fromBytes } from 'rxjs-bytes';
import { BodyBytes, ByteStreamInterceptor, StreamBytes, toStreamableFile } from 'rxjs-bytes/nest';
import { toOutputStream } from 'rxjs-bytes/node';
import { describe, expect, it } from 'vitest';
import { sleep } from '../support/streams.js';
import { controller, DATA, eventually, platforms, serve } from './support.js';

const cls = ClsServiceManager.getClsService();
const UPLOAD = { 'Content-Type': 'application/octet-stream' };

describe.each(platforms)('with nestjs-cls on %s', (_, adapter) => {
  /** `watch()` in a handler notes, under the request's own ID, every ID that its callbacks see. */
  async function serveWatched(decorators, handle, parameters?) {
    const seen = {};
    const watch = () => {
      const ids = (seen[cls.getId()] = { next: new Set(), finalize: new Set() });
      return tap({ next: () => ids.next.add(cls.getId()), finalize: () => ids.finalize.add(cls.getId()) });
    };
    const middleware = { mount: true, generateId: true, idGenerator: (request) => request.headers.id };
    const routes = controller(decorators, (body$) => handle(watch(), body$), { parameters });
    const served = await serve(adapter(), routes, { imports: [ClsModule.forRoot({ middleware })] });
    const only = (id) => ({ next: new Set([id]), finalize: new Set([id]) });
    const expectOwnIds = () => eventually(() => expect(seen).toEqual({ A: only('A'), B: only('B') }));
    return { ...served, expectOwnIds };
  }
  const forBoth = (request) => Promise.all(['A', 'B'].map(request));

  it('keeps the IDs of two requests that write to one slow log', async () => {
    const log = new Writable({ highWaterMark: 1, write: (_chunk, _encoding, done) => setImmediate(done) });
    const source$ = fromBytes(DATA, { chunkSize: 1000 });
    const { ask, expectOwnIds } = await serveWatched([Get()], (watch) =>
      toOutputStream(source$.pipe(watch), log, { end: false }),
    );
    expect(await forBoth(async (id) => (await ask({ headers: { id } })).text)).toEqual(['200000', '200000']);
    await expectOwnIds();
  });

  it.each([{}, { spool: true }])('keeps the ID for every chunk of @BodyBytes(%j)', async (options) => {
    const handle = (watch, body$) => body$.pipe(watch, count());
    const { open, expectOwnIds } = await serveWatched([Post()], handle, [BodyBytes(options)]);
    const statuses = await forBoth(async (id) => {
      const client = open({ method: 'POST', headers: { ...UPLOAD, id } });
      for (let i = 0; i < 5; i++) await sleep(5).then(() => client.write(DATA));
      return (await once(client.end(), 'response'))[0].statusCode;
    });
    expect(statuses).toEqual([201, 201]);
    await expectOwnIds();
  });

  it('keeps the ID when a client leaves during its upload', async () => {
    const started = [];
    const handle = (watch, body$) =>
      body$.pipe(
        watch,
        tap(() => started.push(cls.getId())),
        count(),
      );
    const { open, expectOwnIds } = await serveWatched([Post()], handle, [BodyBytes()]);
    await forBoth(async (id) => {
      const client = open({ method: 'POST', headers: { ...UPLOAD, id } });
      client.write(DATA);
      await eventually(() => expect(started).toContain(id));
      client.destroy();
    });
    await expectOwnIds();
  });

  it.each([
    ['@StreamBytes', () => [StreamBytes()], (source$) => source$],
    ['ByteStreamInterceptor', () => [UseInterceptors(ByteStreamInterceptor)], (source$) => source$],
    ['toStreamableFile', () => [], toStreamableFile],
  ])('keeps the ID under %s, until a slow client leaves', async (_, decorators, answer) => {
    const source$ = concat(fromBytes(Buffer.alloc(16 << 20)), NEVER);
    const { open, expectOwnIds } = await serveWatched([Get(), ...decorators()], (watch) => answer(source$.pipe(watch)));
    await forBoth(async (id) => {
      const [response] = await once(open({ headers: { id } }).end(), 'response');
      let received = 0;
      for await (const chunk of response) if ((received += chunk.length) === 16 << 20) break;
    });
    await expectOwnIds();
  });

  it.each([
    ['@StreamBytes', () => StreamBytes()],
    ['ByteStreamInterceptor', () => UseInterceptors(ByteStreamInterceptor)],
  ])('keeps the ID under %s, when a client leaves before the first byte', async (_, decorator) => {
    const started = [];
    const handle = (watch) =>
      concat(of(0), NEVER).pipe(
        watch,
        tap(() => started.push(cls.getId())),
        ignoreElements(),
      );
    const { open, expectOwnIds } = await serveWatched([Get(), decorator()], handle);
    await forBoth(async (id) => {
      const client = open({ headers: { id } }).end();
      await eventually(() => expect(started).toContain(id));
      client.destroy();
    });
    await expectOwnIds();
  });
});
