// @vitest-environment jsdom
import '@angular/compiler';
import { gunzipSync } from 'node:zlib';
import { HttpClient, HttpEventType, provideHttpClient } from '@angular/common/http';
import { HttpTestingController, provideHttpClientTesting } from '@angular/common/http/testing';
import { TestBed } from '@angular/core/testing';
import { BrowserTestingModule, platformBrowserTesting } from '@angular/platform-browser/testing';
import { collectBytes, deflate, fromBlob } from 'rxjs-bytes';
import { HttpBytes, provideHttpBytes } from 'rxjs-bytes/angular';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { bytes, record } from '../support/streams.js';

TestBed.initTestEnvironment(BrowserTestingModule, platformBrowserTesting());

let http, controller;
beforeEach(() => {
  TestBed.configureTestingModule({ providers: [provideHttpClient(), provideHttpClientTesting(), provideHttpBytes()] });
  [controller, http] = [TestBed.inject(HttpTestingController), TestBed.inject(HttpBytes)];
});
afterEach(() => void TestBed.resetTestingModule());

it.each([
  ['an ArrayBuffer', () => new Uint8Array([91, 49, 93]).buffer],
  ["TextEncoder's ArrayBuffer", () => bytes('[1]').buffer],
  ['a Uint8Array', () => bytes('-[1]').subarray(1)],
  ['a Blob', () => new Blob(['[1]'])],
  ['a string', () => '[1]'],
  ['JSON', () => [1]],
])('flushes %s, with onResponse and onProgress', async (_, body) => {
  const calls = [];
  const onResponse = ({ status, headers }) => calls.push([status, headers.get('ETag')]);
  const log = record(http.download('/a', { onResponse, onProgress: (p) => calls.push(p) }), () => calls.push('bytes'));
  const request = controller.expectOne('/a');
  request.flush(body(), { headers: { ETag: 'x' } });
  expect(await log.done).toMatchObject({ text: '[1]', ending: 'complete' });
  expect(calls).toEqual([[200, 'x'], { loaded: 3, total: 3, fraction: 1 }, 'bytes']);
  expect(request.request.responseType).toBe('arraybuffer');
});

it.each([
  [{ why: 'gone' }, { why: 'gone' }],
  ['gone', 'gone'],
  [bytes('{"why":"gone"}').buffer, { why: 'gone' }],
  [null, null],
])('flushes a 404 with %j', (body, error) => {
  const onResponse = vi.fn();
  const log = record(http.download('/a', { onResponse }));
  controller.match('/a')[0].flush(body, { status: 404, statusText: 'Not Found' });
  expect([log.error.status, log.error.error, onResponse.mock.calls]).toEqual([404, error, []]);
});

it('flushes no content, and shows a cancelled download', () => {
  const log = record(http.download('/a'));
  controller.expectOne('/a').flush(null);
  expect([log.text, log.ending]).toEqual(['', 'complete']);
  http.download('/b').subscribe().unsubscribe();
  expect(controller.expectOne('/b').cancelled).toBe(true);
});

it("leaves flush as it is for HttpClient's requests", () => {
  TestBed.inject(HttpClient).get('/a', { responseType: 'arraybuffer' }).subscribe();
  expect(() => controller.expectOne('/a').flush({})).toThrow('Automatic conversion');
});

it('gives the test an uploaded File as a Blob, and takes its progress and answer', async () => {
  const onProgress = vi.fn();
  const log = record(http.upload('/a', fromBlob(new File(['abc'], 'a.txt')).pipe(deflate()), { onProgress }));
  const request = await vi.waitFor(() => controller.expectOne({ method: 'POST', url: '/a' }), 20_000);
  expect(String(gunzipSync(await collectBytes(fromBlob(request.request.body))))).toBe('abc');
  request.event({ type: HttpEventType.UploadProgress, loaded: 1, total: 4 });
  request.flush({ id: 1 });
  expect([log.values, onProgress.mock.calls]).toEqual([[{ id: 1 }], [[{ loaded: 1, total: 4, fraction: 0.25 }]]]);
});
