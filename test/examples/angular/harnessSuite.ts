import { createHash, randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { gunzipSync, gzipSync } from 'node:zlib';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { packed } from '../../support/projects.js';

const soon = (read) => expect.poll(read, { timeout: 90_000 });
const sha256 = (data) => createHash('sha256').update(data).digest('hex');
const LARGE = randomBytes(9 << 20);

/* global harness */

/** What must hold in every application. `setting()` gives the browser and the site. */
export function harnessSuite(setting, { zone, backend }) {
  let page, site, pageErrors;

  async function open(origin) {
    await page.goto(`${origin}/?${backend}${zone ? '&zone' : ''}`);
    await page.waitForFunction(() => 'harness' in window);
  }

  /** Answers with `start`, if any, and never ends. */
  function stall(start?) {
    const seen = { opened: false, closed: false, response: undefined };
    site.answer = (_, response) => {
      Object.assign(seen, { opened: true, response });
      response.on('close', () => (seen.closed = true));
      if (start) response.writeHead(200, { 'Content-Type': 'application/octet-stream' }).write(start);
    };
    return seen;
  }

  function pick(name, data) {
    const file = join(packed.folder, name);
    writeFileSync(file, data);
    return page.getByLabel('File').setInputFiles(file);
  }

  const press = (name) => page.getByRole('button', { name }).click();
  const status = (component) => soon(() => page.locator(`${component} p`).textContent());

  beforeEach(async () => {
    site = setting().site;
    page = await setting().browser.newPage({ ignoreHTTPSErrors: true });
    page.setDefaultTimeout(90_000);
    pageErrors = [];
    page.on('pageerror', (error) => pageErrors.push(error));
    await open(site.origin);
  });
  afterEach(async () => {
    await page.close();
    expect(pageErrors).toEqual([]);
  });

  it("leaves HttpClient's requests to the chosen backend", async () => {
    site.answer = (request, response) => request.resume().on('end', () => response.end('1'));
    const request = page.waitForRequest('**/other');
    const reportsUpload = await page.evaluate(async () => {
      const { client, rxjs } = harness;
      const events$ = client.post('/other', 'a', { observe: 'events', reportProgress: true });
      return (await rxjs.lastValueFrom(events$.pipe(rxjs.toArray()))).some(({ type }) => type === 1);
    });
    expect([(await request).resourceType(), reportsUpload]).toEqual([backend, backend === 'xhr']);
    expect(await page.evaluate(() => 'Zone' in window)).toBe(zone);
  });

  it("runs the manual's first example, with and without Content-Encoding", async () => {
    for (const headers of [{}, { 'Content-Encoding': 'gzip' }]) {
      site.answer = (request, response) =>
        response.writeHead(200, headers).end(gzipSync(`{"text":"${request.headers.authorization}"}\n{"text":"🎈"}\n`));
      const rows = await page.evaluate(() => harness.rxjs.lastValueFrom(harness.rows$.pipe(harness.rxjs.toArray())));
      expect(rows).toEqual([{ text: 'secret' }, { text: '🎈' }]);
    }
  });

  it('honours the options, and aborts on a timeout', async () => {
    let headers;
    site.answer = (request, response) => [(headers = request.headers), response.end('a')];
    const ending = (options) =>
      page.evaluate(
        (given) =>
          harness.bytes.collectBytes(harness.http.download('/a', given)).then(
            () => 'complete',
            ({ status, error }) => `${status} ${error.name}`,
          ),
        options,
      );
    await page.evaluate(() => (document.cookie = 'a=1'));
    expect([await ending({}), headers.cookie]).toEqual(['complete', 'a=1']);
    await ending({ credentials: 'omit', cache: 'no-store', referrer: '/from' });
    expect([headers.cookie, headers.pragma, headers.referer]).toEqual([undefined, 'no-cache', `${site.origin}/from`]);
    expect(await ending({ integrity: `sha256-${btoa('0'.repeat(32))}` })).toBe('0 TypeError');
    const seen = stall('a');
    expect(await ending({ timeout: 500 })).toBe('0 TimeoutError');
    await soon(() => seen.closed).toBe(seen.opened);
  });

  it('gives a total across origins only when it is true', async () => {
    const plain = Buffer.alloc(100_000);
    const totals = (body, headers) => {
      site.answer = (_, response) =>
        response
          .writeHead(200, { 'Access-Control-Allow-Origin': '*', 'Content-Length': body.length, ...headers })
          .end(body);
      return page.evaluate(async (url) => {
        const seen = new Set();
        await harness.bytes.collectBytes(harness.http.download(url, { onProgress: ({ total }) => seen.add(total) }));
        return [...seen];
      }, `${site.otherOrigin}/a`);
    };
    expect(await totals(gzipSync(plain), { 'Content-Encoding': 'gzip' })).toEqual([undefined]);
    expect(await totals(gzipSync(LARGE.subarray(0, 1000)), { 'Content-Encoding': 'gzip' })).toEqual([undefined]);
    for (const exposed of ['*', 'Content-Encoding, Access-Control-Expose-Headers'])
      expect(await totals(plain, { 'Access-Control-Expose-Headers': exposed })).toEqual([100_000]);
  });

  it('streams, with no change detection for each chunk, and aborts when the application is destroyed', async () => {
    const seen = stall('a');
    await page.evaluate(() =>
      harness.zone.run(() => {
        Object.assign(harness, { checks: 0, started: performance.now() });
        harness.http.download('/a').subscribe({
          next: (chunk) => (harness.plainField += new TextDecoder().decode(chunk)),
          error: ({ code }) => (harness.ending = code),
        });
      }),
    );
    await soon(() => seen.opened).toBe(true);
    for (let i = 1; i < 200; i++) await sleep(3, seen.response.write('a'));
    const shown = () => (zone ? page.locator('output').textContent() : page.evaluate(() => harness.plainField));
    await soon(shown).toBe('a'.repeat(200));
    const [checks, ms] = await page.evaluate(() => [harness.checks, performance.now() - harness.started]);
    expect(checks).toBeLessThan(zone ? 10 + (2 * ms) / 100 : 10);

    await page.evaluate(() => harness.app.destroy());
    await soon(() => seen.closed).toBe(true);
    expect(await page.evaluate(() => harness.ending)).toBe('TRUNCATED');
  });

  it('gzips a picked file and uploads it, with progress', async () => {
    let request, response;
    site.answer = (...exchange) => ([request, response] = exchange);
    // More than the sockets between the two can hold.
    const data = randomBytes(24 << 20);
    await pick('é.bin', data);
    const sent = () => page.getByRole('progressbar').evaluate((bar) => bar.value);
    await soon(() => request).toBeDefined();
    const chunks = [];
    // The server reads only a little between two looks, so that one of them finds the upload part-way.
    await soon(() => (chunks.push(request.read() ?? Buffer.alloc(0)), sent())).toBeGreaterThan(0);
    expect(await sent()).toBeLessThan(1);
    expect(sha256(gunzipSync(Buffer.concat([...chunks, await buffer(request)])))).toBe(sha256(data));
    expect([request.url, request.headers.authorization]).toEqual(['/api/files?name=%C3%A9.bin', 'secret']);
    response.end('{"id":"7"}');
    await status('app-upload-file').toBe('Stored as 7');
    expect(await sent()).toBe(1);
  });

  it('cancels an upload, and fails one with HttpErrorResponse', async () => {
    const seen = stall();
    await pick('a.txt', 'a');
    await soon(() => seen.opened).toBe(true);
    await press('Cancel');
    await soon(() => seen.closed).toBe(true);
    site.answer = (_, response) => response.writeHead(413).end();
    await pick('b.txt', 'b');
    await status('app-upload-file').toMatch(/^Http failure response .* 413/);
  });

  it('with gather: false, streams an upload over HTTP/2 and gathers it over HTTP/1.1', async () => {
    for (const streams of [false, true]) {
      await open(streams ? site.http2Origin : site.origin);
      let text = '';
      site.answer = (request, response) =>
        request.on('data', (chunk) => (text += chunk)).on('end', () => response.end(`"${text}"`));
      await page.evaluate(() => {
        const { http, rxjs, bytes, zone } = harness;
        const body$ = rxjs.concat(bytes.fromBytes('a'), (harness.gate = new rxjs.AsyncSubject()), bytes.fromBytes('b'));
        harness.answer = zone.run(() => rxjs.lastValueFrom(http.upload('/a', body$, { gather: false })));
      });
      if (streams) await vi.waitFor(() => expect(text).toBe('a'), 30_000);
      expect(await page.evaluate(() => (harness.gate.complete(), harness.answer))).toBe('ab');
    }
  });

  it('saves a download to a file, and keeps that file when the next download is cut', async () => {
    // No test can answer the dialog, so the handle is one of the origin's private files.
    await page.evaluate(() => {
      window.showSaveFilePicker = async () =>
        (await navigator.storage.getDirectory()).getFileHandle('a', { create: true });
    });
    const saved = () =>
      page.evaluate(async () => {
        const file = await (await window.showSaveFilePicker()).getFile();
        return [...new Uint8Array(await crypto.subtle.digest('SHA-256', await file.arrayBuffer()))];
      });
    site.answer = (_, response) => response.end(LARGE);
    await press('Save');
    await status('app-save-export').toBe('Saved');
    site.answer = (_, response) => response.write(LARGE.subarray(0, 1 << 20), () => response.destroy());
    await press('Save');
    await status('app-save-export').toMatch(/^Http failure/);
    expect(Buffer.from(await saved()).toString('hex')).toBe(sha256(LARGE));
  });

  it('saves a download where there is no file picker', async () => {
    await page.evaluate(() => (window.showSaveFilePicker = undefined));
    site.answer = (_, response) => response.end(LARGE);
    const [download] = await Promise.all([page.waitForEvent('download'), press('Save')]);
    expect([download.suggestedFilename(), sha256(readFileSync(await download.path()))]).toEqual([
      'export.bin',
      sha256(LARGE),
    ]);
  });
}
