// Observable request bodies in Chromium, which streams over HTTP/2 only.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import * as http from 'node:http';
import * as http2 from 'node:http2';
import * as https from 'node:https';
import { build } from 'esbuild';
import { chromium } from 'playwright';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { chromiumOptions } from '../support/chromium.js';

const SIZE = 20_000_000;
const SHA = createHash('sha256').update(Buffer.alloc(SIZE, 'abcdefg')).digest('hex');
const SCRIPT = `
  import * as rx from 'rxjs';
  import * as lib from './src/index.ts';
  const data = new TextEncoder().encode('abcdefg'.repeat(${SIZE} / 7 + 1)).subarray(0, ${SIZE});
  const send = (body, options) =>
    lib.collectBytes(lib.fromFetchBytes('/upload', { method: 'POST', body, ...options })).then(
      (answer) => new TextDecoder().decode(answer),
      (error) => error.code ?? String(error),
    );
  Object.assign(window, { rx, lib, data, send });`;

let browser, script, tls;

beforeAll(async () => {
  const stdin = { contents: SCRIPT, resolveDir: process.cwd() };
  script = (await build({ stdin, bundle: true, write: false })).outputFiles[0].text;
  const command = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost -keyout -';
  const pem = execFileSync('openssl', command.split(' '), { stdio: 'pipe' });
  tls = { key: pem, cert: pem };
  browser = await chromium.launch(chromiumOptions());
});
afterAll(() => browser?.close());

async function hashBody(request, response) {
  const hash = createHash('sha256');
  for await (const chunk of request) hash.update(chunk);
  response.end(`${request.headers['content-length'] ?? 'streamed'} ${hash.digest('hex')}`);
}

/** A page on a server of that protocol, and the uploads that the server has seen. */
async function open(protocol, onUpload = hashBody) {
  const uploads = [];
  const handler = (request, response) =>
    request.url === '/upload' ? uploads.push(onUpload(request, response)) : response.end();
  const server = {
    http: () => http.createServer(handler),
    https: () => https.createServer(tls, handler),
    h2: () => http2.createSecureServer(tls, handler),
  }[protocol]();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const page = await browser.newPage({ ignoreHTTPSErrors: true });
  onTestFinished(() => page.close().then(() => void server.close()));
  await page.goto(`${protocol === 'http' ? 'http' : 'https'}://127.0.0.1:${server.address().port}`);
  await page.evaluate(script);
  return { page, uploads };
}

it.each([
  ['http', SIZE],
  ['https', SIZE],
  ['h2', 'streamed'],
])('sends an Observable once over %s, with the length %s', async (protocol, length) => {
  const { page, uploads } = await open(protocol);
  expect([await page.evaluate('send(lib.fromBytes(data))'), uploads.length]).toEqual([`${length} ${SHA}`, 1]);
});

it('gathers no more than maxGatherBytes, and then sends nothing', async () => {
  const { page, uploads } = await open('https');
  expect([await page.evaluate('send(lib.fromBytes(data), { maxGatherBytes: 1e6 })'), uploads]).toEqual(['LIMIT', []]);
});

it('sends what collectBlob has made', async () => {
  const { page } = await open('http');
  expect(await page.evaluate('lib.collectBlob(lib.fromBytes(data)).then(send)')).toBe(`${SIZE} ${SHA}`);
});

describe('over HTTP/2', () => {
  it("reads the body at the server's pace", async () => {
    const { page } = await open('h2', async (request, response) => {
      await once(request, 'readable');
      await page.waitForTimeout(500);
      const read = await page.evaluate('read');
      request.resume().on('end', () => response.end(String(read)));
    });
    const read = await page.evaluate('read = 0, send(lib.fromBytes(data).pipe(rx.tap((c) => (read += c.length))))');
    expect(Number(read)).toBeLessThan(SIZE / 4);
  });

  it.each([
    ["the body's error", 'rest.error("bad")', 'bad'],
    ['an error right after a chunk', 'rest.next(data.subarray(0, 9)), rest.error("bad")', 'bad'],
    ['a signal', 'controller.abort("stop")', 'stop'],
    ['unsubscribing', 'leave.next()', 'left'],
  ])('shows the server no clean end on %s', async (_, stop, outcome) => {
    const { page, uploads } = await open('h2', async (request) => {
      await once(request, 'data');
      // Node ends a request that was reset too, but marks it first.
      const [cut] = await Promise.all([once(request, 'end').then(() => request.aborted), page.evaluate(stop)]);
      return cut;
    });
    const errors = [];
    page.on('pageerror', (error) => errors.push(error));
    const sending = `
      [rest, leave, controller] = [new rx.Subject(), new rx.Subject(), new AbortController()];
      init = { method: 'POST', body: rx.concat(lib.fromBytes('a'), rest), signal: controller.signal };
      lib.collectBytes(lib.fromFetchBytes('/upload', init).pipe(rx.takeUntil(leave))).then(() => 'left', String)`;
    expect([await page.evaluate(sending), await uploads[0], errors]).toEqual([outcome, true, []]);
  });

  it('can be aborted from inside the first read of the body', async () => {
    const { page, uploads } = await open('h2', (request) => once(request.resume(), 'end').then(() => request.aborted));
    const sending = `
      controller = new AbortController();
      send(lib.fromBytes('a').pipe(rx.tap(() => controller.abort('stop'))), { signal: controller.signal })`;
    expect(await page.evaluate(sending)).toBe('stop');
    await page.evaluate('fetch("/").then(() => {})');
    expect(await Promise.all(uploads)).not.toContain(false);
  });
});
