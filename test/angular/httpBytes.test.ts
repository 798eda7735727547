import '@angular/compiler';
import { once } from 'node:events';
import { gzipSync } from 'node:zlib';
import { XhrFactory } from '@angular/common';
import {
  HttpClient,
  HttpContext,
  HttpContextToken,
  HttpErrorResponse,
  HttpEventType,
  HttpResponse,
  provideHttpClient,
  withFetch,
} from '@angular/common/http';
import { HttpTestingController, provideHttpClientTesting } from '@angular/common/http/testing';
import { catchError, filter, firstValueFrom, of, retry, take, tap } from 'rxjs';
import { fromBytes } from 'rxjs-bytes';
import { HttpBytes, httpEventsToBytes, provideHttpBytes } from 'rxjs-bytes/angular';
import { toOutputStream } from 'rxjs-bytes/node';
import { describe, expect, it, vi } from 'vitest';
import { app, download, injectorOf } from '../support/angular.js';
import { serve } from '../support/node.js';
import { bytes, record, recordHolding, spy } from '../support/streams.js';
import { stalled } from './stalled.js';

describe('HttpBytes', () => {
  it('passes interceptors, with method, body, params and context', async () => {
    const url = await serve(
      (req, res) => (
        res.write(`${req.method} ${req.url} ${req.headers.authorization} ${req.headers['content-type']} `),
        req.pipe(res)
      ),
    );
    const TOKEN = new HttpContextToken(() => 'none');
    const context = new HttpContext().set(TOKEN, 'secret');
    const auth = (req, next) => next(req.clone({ setHeaders: { Authorization: req.context.get(TOKEN) } }));
    const log = await record(download(url, { method: 'POST', body: { a: 1 }, params: { q: 'é' }, context }, auth)).done;
    expect([log.text, log.ending, [...context.keys()].length]).toEqual([
      'POST /?q=%C3%A9 secret application/json {"a":1}',
      'complete',
      1,
    ]);
  });

  it('reports progress, with no total for a compressed body', async () => {
    const url = await serve((req, res) =>
      req.url === '/gz' ? res.setHeader('Content-Encoding', 'gzip').end(gzipSync('abc')) : res.end('abc'),
    );
    const [onProgress, onResponse] = [vi.fn(), vi.fn()];
    for (const path of ['/', '/gz']) await record(download(url + path, { onProgress, onResponse })).done;
    expect(onProgress.mock.calls.flat()).toEqual([{ loaded: 3, total: 3, fraction: 1 }, { loaded: 3 }]);
    expect(onResponse.mock.calls[0][0].status).toBe(200);
  });

  it('holds the server, and aborts on unsubscribing', async () => {
    const source = spy(fromBytes(Buffer.alloc(64 << 20)));
    const log = recordHolding(
      download(await serve((_, res) => toOutputStream(source, res).catch(() => {})), {}, (req, next) =>
        next(req).pipe(retry(1)),
      ),
    );
    await vi.waitFor(() => expect(log.values.length).toBe(1), 20_000);
    await stalled(source);
    expect([log.values.length, source.bytes < 32 << 20]).toEqual([1, true]);
    log.subscription.unsubscribe();
    await vi.waitFor(() => expect(source.closed).toBe(1), 20_000);
  });

  it('fails with HttpErrorResponse for a status and for a cut connection', async () => {
    const url = await serve((req, res) =>
      req.url === '/cut'
        ? res.write('a', () => res.destroy())
        : res.writeHead(403, { 'Content-Type': 'application/json' }).end('{"why":"no"}'),
    );
    const errors = [(await record(download(url)).done).error, (await record(download(`${url}/cut`)).done).error];
    expect(errors.map((error) => error instanceof HttpErrorResponse)).toEqual([true, true]);
    expect(errors).toMatchObject([{ status: 403, error: { why: 'no' } }, { status: 0 }]);
  });

  it('lets an interceptor retry before the first byte, and never repeats or drops bytes silently', async () => {
    let calls = 0;
    const url = await serve((req, res) =>
      req.url === '/cut'
        ? res.write('a', () => setTimeout(() => res.destroy(), 30))
        : res.writeHead(calls++ ? 200 : 503).end('a'),
    );
    const retrying = (req, next) => next(req).pipe(retry(1));
    expect(await record(download(url, {}, retrying)).done).toMatchObject({ text: 'a', ending: 'complete' });
    expect(await record(download(`${url}/cut`, {}, retrying)).done).toMatchObject({ text: 'a', ending: 'TRUNCATED' });
    const onlyResponses = (req, next) => next(req).pipe(filter((event) => event instanceof HttpResponse));
    expect((await record(download(url, {}, onlyResponses)).done).ending).toBe('TRUNCATED');
  });

  it('leaves other requests alone, and works with HttpTestingController', async () => {
    expect(
      await firstValueFrom(
        app()
          .get(HttpClient)
          .get(await serve((_, res) => res.end('[1]'))),
      ),
    ).toEqual([1]);

    const injector = injectorOf(provideHttpClient(), provideHttpBytes(), provideHttpClientTesting());
    const log = record(injector.get(HttpBytes).download('/a'));
    injector.get(HttpTestingController).expectOne('/a').flush(bytes('ab').buffer);
    expect([log.text, log.ending]).toEqual(['ab', 'complete']);
  });

  it('says so when the providers are in the wrong order', () => {
    expect(() => injectorOf(provideHttpBytes(), provideHttpClient(withFetch())).get(HttpBytes)).toThrow(
      'after provideHttpClient()',
    );
  });

  it.each([
    ['alone', () => [{ provide: XhrFactory, useValue: {} }, provideHttpBytes()]],
    ['before and after the client', () => [provideHttpBytes(), provideHttpClient(withFetch()), provideHttpBytes()]],
  ])('streams when it is provided %s', async (_, providers) => {
    const http = injectorOf(providers()).get(HttpBytes);
    const log = await record(http.download(await serve((_, res) => res.write('a'))).pipe(take(1))).done;
    expect([log.text, log.ending]).toEqual(['a', 'complete']);
  });
});

describe('httpEventsToBytes', () => {
  const progress = (partialText) => ({ type: HttpEventType.DownloadProgress, loaded: 0, partialText });
  const response = (body) => new HttpResponse({ body });

  it.each([
    [[progress('a\ud83d'), progress('a😀b'), response('a😀bc')], ['a', '😀b', 'c'], 'complete'],
    [[progress(), response(bytes('ab').buffer)], ['ab'], 'complete'],
    [[response(new Blob(['ab']))], ['ab'], 'complete'],
    [[response(null)], [], 'complete'],
    [[progress('a')], ['a'], 'TRUNCATED'],
    [[progress('ab'), response('other')], ['ab'], 'TRUNCATED'],
    [[progress('ab'), response('a')], ['ab'], 'TRUNCATED'],
    [[progress('ab'), response(null)], ['ab'], 'TRUNCATED'],
    [[progress('ab'), response(bytes('ab').buffer)], ['ab'], 'TRUNCATED'],
    [[response({ parsed: true })], [], 'TypeError'],
    [['a body'], [], 'TypeError'],
  ])('%#', async (events, texts, ending) => {
    expect(await record(of(...events).pipe(httpEventsToBytes())).done).toMatchObject({ texts, ending });
  });

  it.each([
    ['passes the error on', (events$) => events$, '', 'HttpErrorResponse'],
    ['retries', retry(1), 'the body', 'complete'],
    ['falls back', catchError(() => of(response('a fallback'))), 'a fallback', 'complete'],
  ])("leaves out an error page's text when an interceptor %s", async (_, recover, text, ending) => {
    let calls = 0;
    const url = await serve((_, res) => (calls++ ? res.end('the body') : res.writeHead(503).end('busy')));
    const http = app((req, next) => next(req).pipe(recover)).get(HttpClient);
    const events$ = http.get(url, { observe: 'events', responseType: 'text', reportProgress: true });
    expect(await record(events$.pipe(httpEventsToBytes())).done).toMatchObject({ text, ending });
  });

  it("emits the text of Angular's own backend while the response is open", async () => {
    let response;
    const url = await serve((_, res) => (response = res).write('é'));
    const events$ = app().get(HttpClient).get(url, { observe: 'events', responseType: 'text', reportProgress: true });
    const log = await record(
      events$.pipe(
        httpEventsToBytes(),
        tap(() => expect(response.writableEnded).toBe(false)),
        take(1),
      ),
    ).done;
    await once(response, 'close');
    expect([log.text, log.ending]).toEqual(['é', 'complete']);
  });
});
