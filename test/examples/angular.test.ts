import { once } from 'node:events';
import { join } from 'node:path';
import { chromium } from 'playwright';
import { defer, Subject } from 'rxjs';
import { afterAll, beforeAll, expect, it, vi } from 'vitest';
import { chromiumOptions } from '../support/chromium.js';
import { installProject } from '../support/projects.js';
import { sh } from '../support/shell.js';

let browser, server, page, rows$;
const pageErrors = [];

beforeAll(async () => {
  const folder = await installProject('angular');
  expect(await sh(folder, 'npm', 'run', 'build')).not.toMatch(/warning/i);
  const { serve } = await import(join(folder, 'server.js'));
  server = serve(
    defer(() => rows$),
    0,
  );
  await once(server, 'listening');
  browser = await chromium.launch(chromiumOptions());
  page = await browser.newPage();
  page.on('pageerror', (error) => pageErrors.push(error));
  await page.goto(`http://127.0.0.1:${server.address().port}`);
});
afterAll(async () => {
  await browser?.close();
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
