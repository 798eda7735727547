import '@angular/compiler';
import { buffer } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';
import { HttpContext, HttpErrorResponse } from '@angular/common/http';
import { concat, defer, EMPTY, NEVER, of, retry, Subject, throwError } from 'rxjs';
import { deflate, fromBytes } from 'rxjs-bytes';
import { HttpBytes } from 'rxjs-bytes/angular';
import { describe, expect, it, vi } from 'vitest';
import { app, upload } from '../support/angular.js';
import { serve } from '../support/node.js';
import { bytes, noise, record, same, spy } from '../support/streams.js';
import { stalled } from './stalled.js';

const soon = (check) => vi.waitFor(check, 20_000);
const retrying = (req, next) => next(req).pipe(retry(1));

/** Keeps each request, and answers it once its body is whole. */
async function receiver(answer = (res) => res.end('{"id":1}')) {
  const requests = [];
  const url = await serve((req, res) => {
    const seen = { method: req.method, url: req.url, headers: req.headers, received: 0, body: undefined, cut: false };
    requests.push(seen);
    const chunks = [];
    req.on('data', (chunk) => [chunks.push(chunk), (seen.received += chunk.length)]);
    req.on('error', () => (seen.cut = true));
    req.on('end', () => [(seen.body = Buffer.concat(chunks)), answer(res, requests.length)]);
  });
  return { url, requests };
}

describe.each([true, false])('with gather: %s', (gather) => {
  it('sends the bytes through the interceptors, reports them, and emits the answer', async () => {
    const { url, requests } = await receiver();
    const [data, onProgress, onResponse] = [noise(300_000), vi.fn(), vi.fn()];
    const auth = (req, next) => next(req.clone({ setHeaders: { Authorization: 'secret' } }));
    const options = { gather, params: { a: 1 }, onProgress, onResponse };
    const log = await record(upload(url, fromBytes(data).pipe(deflate()), options, auth)).done;
    expect([log.values, log.ending]).toEqual([[{ id: 1 }], 'complete']);
    const [{ body, ...request }] = requests;
    expect(request).toMatchObject({
      method: 'POST',
      url: '/?a=1',
      headers: { authorization: 'secret', 'content-type': 'application/octet-stream' },
    });
    expect(request.headers['content-length']).toBe(gather ? String(body.length) : undefined);
    expect(same(gunzipSync(body), data)).toBe(true);
    expect(onProgress).toHaveBeenLastCalledWith({ loaded: body.length, total: body.length, fraction: 1 });
    expect(onResponse.mock.calls.map(([{ status }]) => status)).toEqual([200]);
  });

  it.each([
    [200, 'OK', 'text', { values: ['OK'] }],
    [204, '', 'json', { values: [null] }],
    [200, ")]}',\n[1]", 'json', { values: [[1]] }],
    [200, 'OK', 'json', { error: { status: 200, error: { name: 'SyntaxError' } } }],
    [413, '{"max":1}', 'json', { error: { status: 413, error: { max: 1 } } }],
    [502, '<h1>', 'json', { error: { status: 502, error: '<h1>' } }],
  ])('reads the answer %s %j as %s', async (status, text, responseType, expected) => {
    const { url } = await receiver((res) => res.writeHead(status).end(text));
    const log = await record(upload(url, EMPTY, { gather, responseType })).done;
    expect(log).toMatchObject(expected);
    expect(log.error instanceof HttpErrorResponse).toBe('error' in expected);
  });

  it('fails with status 0 when the connection breaks', async () => {
    const { url } = await receiver((res) => res.destroy());
    const { error } = await record(upload(url, fromBytes('a'), { gather })).done;
    expect([error instanceof HttpErrorResponse, error.status]).toEqual([true, 0]);
  });

  it("fails with the source's own error, and no server gets a whole request", async () => {
    const { url, requests } = await receiver();
    const error = new Error('the disk');
    const failing$ = concat(
      fromBytes('a'),
      throwError(() => error),
    );
    expect((await record(upload(url, failing$, { gather })).done).error).toBe(error);
    expect((await record(upload(url, of('text'), { gather })).done).error.message).toMatch('encodeText()');
    await soon(() => expect(requests.filter(({ cut }) => !cut)).toEqual([]));
  });

  it('sends all of it again when an interceptor retries', async () => {
    const { url, requests } = await receiver((res, count) => res.writeHead(count === 1 ? 503 : 200).end());
    let chunkSize = 1;
    const source = spy(defer(() => fromBytes('abcde', { chunkSize: ++chunkSize })));
    expect((await record(upload(url, source, { gather }, retrying)).done).ending).toBe('complete');
    expect([requests.map(({ body }) => String(body)), source.opened]).toEqual([['abcde', 'abcde'], gather ? 1 : 2]);
  });

  it.each([
    ['unsubscribing', (log) => log.subscription.unsubscribe(), 'open'],
    ['destroying the application', (_, injector) => injector.destroy(), 'TRUNCATED'],
  ])('stops the source and the request on %s', async (_, stop, ending) => {
    const { url, requests } = await receiver();
    const [injector, source] = [app(), spy(concat(fromBytes('a'), NEVER))];
    const log = record(injector.get(HttpBytes).upload(url, source, { gather }));
    await soon(() => expect(gather ? source.bytes : requests[0]?.received).toBe(1));
    stop(log, injector);
    await soon(() => expect([source.closed, requests.map(({ cut }) => cut)]).toEqual([1, gather ? [] : [true]]));
    expect(log.ending).toBe(ending);
  });
});

describe('on a server', () => {
  it('streams by default, no faster than the other side reads', async () => {
    let request;
    const source = spy(fromBytes(Buffer.alloc(64 << 20)));
    const log = record(upload(await serve((req) => (request = req)), source));
    await soon(() => expect(request).toBeDefined());
    await stalled(source);
    expect(source.bytes).toBeLessThan(32 << 20);
    log.subscription.unsubscribe();
  });

  it.each([
    ['ends early', []],
    ['goes on with other bytes', ['cd', 'ef']],
  ])('refuses to retry with a hot source that %s', async (_, rest) => {
    const whole = [];
    const url = await serve((req, res) => {
      req.once('data', (chunk) => String(chunk) === 'ab' && res.writeHead(503).end());
      req.on('end', () => whole.push(res.end()));
    });
    const hot = new Subject();
    const source = spy(hot);
    const log = record(upload(url, source, {}, retrying));
    await soon(() => expect(source.opened).toBe(1));
    hot.next(bytes('ab'));
    await soon(() => expect(source.opened).toBe(2));
    for (const text of rest) hot.next(bytes(text));
    hot.complete();
    expect([(await log.done).ending, whole]).toEqual(['CLOSED', []]);
  });

  it('is no success when the server answers before the body has ended', async () => {
    const log = await record(upload(await serve((_, res) => res.end('1')), concat(fromBytes('a'), NEVER))).done;
    expect([log.values, log.ending]).toEqual([[], 'CLOSED']);
  });

  it.each([
    ['copies the body', (req) => req.clone({ body: { ...req.body } })],
    ['drops the context', (req) => req.clone({ context: new HttpContext() })],
  ])('sends nothing when an interceptor %s', async (_, change) => {
    const { url, requests } = await receiver();
    const { error } = await record(upload(url, fromBytes('a'), {}, (req, next) => next(change(req)))).done;
    expect([(error.error ?? error).message, requests]).toEqual([expect.stringMatching('Set gather: true'), []]);
  });
});

it('sends a Blob as it is, with its type and whatever its size', async () => {
  const url = await serve(async (req, res) =>
    res.end(`${req.method} ${req.headers['content-type']} ${await buffer(req)}`),
  );
  const options = { method: 'PUT', responseType: 'text', maxGatherBytes: 1 };
  const log = await record(upload(url, new Blob(['ab'], { type: 'text/csv' }), options)).done;
  expect(log.values).toEqual(['PUT text/csv ab']);
});

it('gathers up to maxGatherBytes', async () => {
  const { url, requests } = await receiver();
  const ending = async (text) =>
    (await record(upload(url, fromBytes(text), { gather: true, maxGatherBytes: 2 })).done).ending;
  expect([await ending('abc'), await ending('ab'), requests.length]).toEqual(['LIMIT', 'complete', 1]);
});

it('checks its arguments at the call', () => {
  expect(() => upload('/', bytes('a'))).toThrow('use fromBytes');
  expect(() => upload('/', EMPTY, { responseType: 'blob' })).toThrow('responseType must be one of json, text');
});
