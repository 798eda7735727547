import { once } from 'node:events';
import { join } from 'node:path';
import { chromium } from 'playwright';
import { defer, Subject } from 'rxjs';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { chromiumOptions } from '../support/chromium.js';
import { sh } from '../support/shell.js';
import { buildHarness, serveHarness } from './angular/harness.js';
import { harnessSuite } from './angular/harnessSuite.js';
import { install, readJson, shellWithNewNode } from './angular/projects.js';

const EXAMPLE = 'docs/examples/angular';
const OLDEST = 'test/examples/angular/oldest';
const NEWEST = 'test/examples/angular/newest';

let browser;
beforeAll(async () => void (browser = await chromium.launch(chromiumOptions())));
afterAll(() => browser?.close());

it.each([EXAMPLE, OLDEST, NEWEST])('pins every package of %s, for whichever registry is in use', (folder) => {
  const { dependencies, devDependencies } = readJson(folder, 'package.json');
  const { packages } = readJson(folder, 'package-lock.json');
  for (const [name, version] of Object.entries({ ...dependencies, ...devDependencies }))
    if (name !== 'rxjs-bytes') expect(packages[`node_modules/${name}`].version).toBe(version);
  expect(Object.values(packages).filter(({ resolved }) => resolved?.startsWith('http'))).toEqual([]);
});

describe('the example', () => {
  let server, page, rows$;
  const pageErrors = [];

  beforeAll(async () => {
    const folder = await install(sh, EXAMPLE);
    expect(await sh(folder, 'npm', 'run', 'build')).not.toMatch(/warning/i);
    const { serve } = await import(join(folder, 'server.js'));
    server = serve(
      defer(() => rows$),
      0,
    );
    await once(server, 'listening');
    page = await browser.newPage();
    page.on('pageerror', (error) => pageErrors.push(error));
    await page.goto(`http://127.0.0.1:${server.address().port}`);
  });
  afterAll(() => {
    server?.close().closeAllConnections();
    expect(pageErrors).toEqual([]);
  });

  const soon = (read) => expect.poll(read, { timeout: 20_000 });
  const status = () => soon(() => page.getByRole('status').textContent());
  const rows = () => soon(() => page.getByRole('listitem').allTextContents());
  const press = (name) => page.getByRole('button', { name, exact: true }).click();

  async function loadFirstRow() {
    rows$ = new Subject();
    await press('Load');
    await vi.waitFor(() => expect(rows$.observed).toBe(true), 20_000);
    rows$.next('<b>first</b> 🎈');
    await rows().toEqual(['<b>first</b> 🎈']);
  }

  it('shows the first row before the server sends the last, through the interceptor', async () => {
    await loadFirstRow();
    await status().toMatch(/^Loading, [1-9]\d* bytes/);
    rows$.next('last');
    rows$.complete();
    await rows().toEqual(['<b>first</b> 🎈', 'last']);
    await status().toMatch(/^Done/);
  });

  it('aborts the request on unsubscribing', async () => {
    await loadFirstRow();
    await press('Stop');
    await soon(() => rows$.observed).toBe(false);
  });

  it('fails with HttpErrorResponse for a status, and for a broken connection', async () => {
    await press('Load a missing file');
    await status().toMatch(/^HTTP 404/);
    await loadFirstRow();
    rows$.error(new Error('the server gives up'));
    await status().toMatch(/^HTTP 0/);
  });
});

describe.each([
  { name: 'oldest', source: OLDEST, shell: () => sh, withZone: 'xhr', withoutZone: 'fetch' },
  { name: 'newest', source: NEWEST, shell: shellWithNewNode, withZone: 'fetch', withoutZone: 'xhr' },
])('the $name Angular', ({ source, shell, withZone, withoutZone }) => {
  let site;
  beforeAll(async () => {
    const run = await shell();
    site = await serveHarness(await buildHarness(run, await install(run, source)));
  });
  afterAll(() => site?.close());

  describe.each([
    { zone: true, backend: withZone },
    { zone: false, backend: withoutZone },
  ])('zone.js: $zone, backend: $backend', (options) => harnessSuite(() => ({ browser, site }), options));
});
