import '@angular/compiler';
import { createHash } from 'node:crypto';
import { Readable } from 'node:stream';
import {
  FetchBackend,
  HttpBackend,
  HttpClient,
  HttpContext,
  HttpErrorResponse,
  HttpEventType,
  HttpResponse,
  provideHttpClient,
  withFetch,
  withInterceptors,
  withRequestsMadeViaParent,
} from '@angular/common/http';
import { createEnvironmentInjector, inject } from '@angular/core';
import { catchError, filter, firstValueFrom, from, lastValueFrom, map, mergeMap, of, retry, take, tap } from 'rxjs';
import { fromBytes } from 'rxjs-bytes';
import { HttpBytes, provideHttpBytes } from 'rxjs-bytes/angular';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { app, download, injectorOf } from '../support/angular.js';
import { serve } from '../support/node.js';
import { bytes, record } from '../support/streams.js';

afterEach(() => void vi.restoreAllMocks());

const endless = () => serve((_, res) => res.write('a'));
const outcome = async (source$) => {
  const { text, ending } = await record(source$).done;
  return [text, ending];
};

describe('the backend', () => {
  it('stays the one that the application chose, and leaves the context of other requests empty', async () => {
    const injector = app();
    injector.get(HttpBytes);
    expect(injector.get(HttpBackend)).toBe(injector.get(FetchBackend));
    const context = new HttpContext();
    await firstValueFrom(injector.get(HttpClient).get(await serve((_, res) => res.end('1')), { context }));
    expect([...context.keys()]).toEqual([]);
  });

  it("streams through a child's interceptors and then its parent's", async () => {
    const mark = (name) => (req, next) => next(req.clone({ headers: req.headers.append('Via', name) }));
    const parent = injectorOf(provideHttpClient(withFetch(), withInterceptors([mark('parent')])));
    const client = provideHttpClient(withRequestsMadeViaParent(), withInterceptors([mark('child')]));
    const http = createEnvironmentInjector([client, provideHttpBytes()], parent).get(HttpBytes);
    const url = await serve((req, res) => res.write(req.headers.via));
    expect(await outcome(http.download(url).pipe(take(1)))).toEqual(['child, parent', 'complete']);
  });

  it("streams a request's body through a parent too", async () => {
    const child = createEnvironmentInjector(
      [provideHttpClient(withRequestsMadeViaParent()), provideHttpBytes()],
      app(),
    );
    const url = await serve((req, res) => req.pipe(res));
    const echo$ = child.get(HttpBytes).download(url, { method: 'POST', body: fromBytes('ab'), maxGatherBytes: 1 });
    expect(await outcome(echo$)).toEqual(['ab', 'complete']);
  });

  it("streams through a custom backend that delegates to Angular's, and takes a whole body from any other", async () => {
    const through = (useFactory) =>
      injectorOf(provideHttpClient(withFetch()), { provide: HttpBackend, useFactory }, provideHttpBytes()).get(
        HttpBytes,
      );
    const delegating = through((stock = inject(FetchBackend)) => ({ handle: (req) => stock.handle(req) }));
    expect(await outcome(delegating.download(await endless()).pipe(take(1)))).toEqual(['a', 'complete']);
    const canned = through(() => ({ handle: () => of(new HttpResponse({ body: bytes('b').buffer })) }));
    expect(await outcome(canned.download('/b'))).toEqual(['b', 'complete']);
  });
});

describe('a body of bytes', () => {
  const padded = bytes('--ab--');
  it.each([
    ['a view', () => padded.subarray(2, 4)],
    ['a Buffer', () => Buffer.from('ab')],
    ['a DataView', () => new DataView(padded.buffer, 2, 2)],
    ['an Observable', () => fromBytes('ab', { chunkSize: 1 })],
    ['a web stream', () => new Blob(['ab']).stream()],
    ['a Node stream', () => Readable.from([Buffer.from('a'), Buffer.from('b')])],
  ])('is sent as it is: %s', async (_, body) => {
    const url = await serve((req, res) => req.pipe(res));
    for (const gather of [false, true])
      expect(await outcome(download(url, { method: 'POST', body: body(), gather }))).toEqual(['ab', 'complete']);
  });

  it.each([
    [
      'a generator',
      async function* () {
        yield bytes('ab');
      },
    ],
    ['a Node stream', () => Readable.from([bytes('ab')])],
    ['a web stream', () => new Blob(['ab']).stream()],
  ])('is not sent empty after it has been read: %s', async (_, make) => {
    const url = await serve((req, res) => req.pipe(res));
    for (const gather of [false, true]) {
      const options = { method: 'POST', body: make(), gather };
      const echo$ = download(url, options);
      expect(await outcome(echo$)).toEqual(['ab', 'complete']);
      expect(await outcome(echo$)).toEqual(['', 'CLOSED']);
      expect(await outcome(download(url, options))).toEqual(['', 'CLOSED']);
    }
  });

  it('is sent as it is when an interceptor sets it', async () => {
    const replacing = (req, next) => next(req.clone({ body: bytes('ab') }));
    const url = await serve((req, res) => req.pipe(res));
    expect(await outcome(download(url, { method: 'POST', body: {} }, replacing))).toEqual(['ab', 'complete']);
  });
});

describe('request options', () => {
  const options = {
    cache: 'no-store',
    credentials: 'omit',
    integrity: `sha256-${createHash('sha256').update('a').digest('base64')}`,
    keepalive: true,
    mode: 'cors',
    priority: 'low',
    redirect: 'error',
    referrer: '',
    referrerPolicy: 'origin',
  };

  it("reach fetch as those of Angular's own backend do, from the call or from an interceptor", async () => {
    const url = await serve((_, res) => res.end('a'));
    const fetched = vi.spyOn(globalThis, 'fetch');
    await firstValueFrom(
      app()
        .get(HttpClient)
        .get(url, { ...options, responseType: 'text' }),
    );
    await record(download(url, options)).done;
    await record(download(url, { cache: 'reload' }, (req, next) => next(req.clone(options)))).done;
    const inits = fetched.mock.calls.map(([, init]) => ({ ...init, headers: null, signal: null }));
    expect(inits[0]).toMatchObject(options);
    expect(inits.slice(1)).toEqual([inits[0], inits[0]]);
  });

  it.each([
    ['before the headers', () => {}, ''],
    ['in the body', (_, res) => res.write('a'), 'a'],
    ['in the body of an error', (_, res) => res.writeHead(500).write('a'), ''],
  ])('time out %s, and abort the request', async (_, answer, text) => {
    vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
    const [arrived, closed] = [vi.fn(), vi.fn()];
    const url = await serve((req, res) => [res.on('close', closed), answer(req, res), arrived()]);
    const log = record(download(url, {}, (req, next) => next(req.clone({ timeout: 1e8 }))));
    await vi.waitFor(() => expect([arrived.mock.calls.length, log.text]).toEqual([1, text]), 20_000);
    vi.advanceTimersByTime(1e8);
    vi.useRealTimers();
    expect(log.error).toBeInstanceOf(HttpErrorResponse);
    expect([log.error.status, log.error.error.name]).toEqual([0, 'TimeoutError']);
    await vi.waitFor(() => expect(closed).toHaveBeenCalled(), 20_000);
  });

  it('are checked at the call', () => {
    expect(() => download('/', { timeout: 0 })).toThrow('timeout must be a whole number of at least 1');
    expect(() => download('/', { onProgress: 1 })).toThrow('onProgress must be a function');
    expect(() => download('/', { gather: 'no' })).toThrow('gather must be one of');
  });

  it('tell of a redirect as Angular does', async () => {
    const url = await serve((req, res) => (req.url === '/' ? res.writeHead(302, { Location: '/b' }) : res).end());
    const events = [];
    await record(download(url, {}, (req, next) => next(req).pipe(tap((event) => events.push(event))))).done;
    expect(events.at(-1)).toMatchObject({ redirected: true, url: `${url}/b` });
  });
});

it('aborts when the application is destroyed, with an error and no retry', async () => {
  const [opened, closed] = [vi.fn(), vi.fn()];
  const url = await serve((_, res) => [opened(), res.on('close', closed).write('a')]);
  const injector = app((req, next) => next(req).pipe(retry(1)));
  const log = await record(injector.get(HttpBytes).download(url), () => injector.destroy()).done;
  await vi.waitFor(() => expect(closed).toHaveBeenCalled(), 20_000);
  expect([log.text, log.ending, opened.mock.calls.length]).toEqual(['a', 'TRUNCATED', 1]);
});

describe('an interceptor', () => {
  const changingBodies = (change) => (req, next) =>
    next(req).pipe(map((event) => (event instanceof HttpResponse ? event.clone({ body: change(event.body) }) : event)));
  const renameKeys = (body) => Object.fromEntries(Object.entries(body).map(([key, value]) => [`_${key}`, value]));

  it.each([
    ['copies', (body) => ({ ...body })],
    ['clones', structuredClone],
    ['renames the keys of', renameKeys],
    ['wraps', (data) => ({ data })],
    ['unwraps', (body) => body.data ?? null],
  ])('that %s response bodies does no harm', async (_, change) => {
    const url = await serve((req, res) => res.end(req.url.slice(1)));
    for (const text of ['abc', ''])
      expect(await outcome(download(`${url}/${text}`, {}, changingBodies(change)))).toEqual([text, 'complete']);
  });

  it('cannot pass off a cached copy, dropped chunks or a fallback as the whole body', async () => {
    const url = await serve((_, res) => res.end('a'));
    let cached;
    await record(
      download(
        url,
        {},
        changingBodies((body) => (cached = structuredClone(body))),
      ),
    ).done;
    const replaying = () => of(new HttpResponse({ body: cached }));
    expect(await outcome(download(url, {}, replaying))).toEqual(['', 'TRUNCATED']);
    const dropping = (req, next) => next(req).pipe(filter(({ type }) => type !== HttpEventType.DownloadProgress));
    expect(await outcome(download(url, {}, dropping, changingBodies(renameKeys)))).toEqual(['', 'TRUNCATED']);

    let response;
    const falling = (req, next) => next(req).pipe(catchError(() => of(new HttpResponse({ body: {} }))));
    const cut$ = download(await serve((_, res) => (response = res).write('a')), {}, falling);
    expect(await outcome(cut$.pipe(tap(() => response.destroy())))).toEqual(['a', 'TRUNCATED']);
  });

  it.each([null, ''])('cannot pass off a response alone, unwrapped to %j, as an empty body', async (nothing) => {
    const url = await serve((req, res) => res.end(req.url.slice(1)));
    const unwrapping = changingBodies((body) => body.data ?? nothing);
    const awaiting = (req, next) => from(lastValueFrom(next(req)));
    expect(await outcome(download(`${url}/a`, {}, unwrapping, awaiting))).toEqual(['', 'TRUNCATED']);
    expect(await outcome(download(url, {}, unwrapping, awaiting))).toEqual(['', 'complete']);

    let cached;
    const caching = (req, next) => (cached ? of(cached.clone()) : next(req).pipe(tap((event) => (cached = event))));
    expect(await outcome(download(`${url}/a`, {}, caching, unwrapping))).toEqual(['a', 'complete']);
    expect(await outcome(download(`${url}/a`, {}, caching, unwrapping))).toEqual(['', 'TRUNCATED']);
  });

  it.each([
    ['json', '"new"'],
    ['text', 'new'],
  ])('may use the context for a %s request of its own', async (responseType, answer) => {
    const url = await serve((req, res) => res.end(req.headers.authorization ?? answer));
    const refreshing = (req, next) =>
      req.url.endsWith('/token')
        ? next(req)
        : inject(HttpClient)
            .get(`${url}/token`, { context: req.context, responseType })
            .pipe(mergeMap((token) => next(req.clone({ setHeaders: { Authorization: token } }))));
    expect(await outcome(download(`${url}/file`, {}, refreshing))).toEqual(['new', 'complete']);
  });
});

it.each([
  ['basic', { 'Content-Length': '3' }, 3],
  ['basic', { 'Content-Length': '3', 'Content-Encoding': 'identity' }, 3],
  ['basic', { 'Content-Length': '2' }, undefined],
  ['basic', { 'Content-Length': '3, 3' }, undefined],
  ['cors', { 'Content-Length': '23' }, undefined],
  ['cors', { 'Content-Length': '3', 'Access-Control-Expose-Headers': '*' }, 3],
  ['cors', { 'Content-Length': '23', 'Access-Control-Expose-Headers': '*', 'Content-Encoding': 'gzip' }, undefined],
])('gives three bytes of a %s response with %j the total %s', async (type, headers, total) => {
  const response = Object.defineProperty(new Response('abc', { headers }), 'type', { value: type });
  vi.spyOn(globalThis, 'fetch').mockResolvedValue(response);
  const onProgress = vi.fn();
  await record(download('/a', { onProgress })).done;
  expect(onProgress.mock.calls.map(([progress]) => progress.total)).toEqual([total]);
});
