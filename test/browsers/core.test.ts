import { execFileSync } from 'node:child_process';
import { relative } from 'node:path';
import { it } from 'vitest';
import { expectToPass, runInBrowser } from './runInBrowser.js';

/** Somewhat fewer than the core suite has. It notices a run that has lost a part of the suite. */
const MIN_TESTS = 1600;

// The same files that run in Chromium. `FILES=text npm run test:firefox-webkit` keeps those whose path has that text.
const { FILES = '' } = process.env;
const listing = execFileSync('npx', ['vitest', 'list', '--project', 'chromium', '--filesOnly', '--json']);
const files = JSON.parse(listing)
  .map(({ file }) => relative('.', file))
  .filter((file) => file.includes(FILES))
  .sort();

it.concurrent.each([
  ['webkit', 'page'],
  ['firefox', 'page'],
  ['webkit', 'worker'],
  ['firefox', 'worker'],
])('the core suite passes in %s (%s)', async (browser, place) => {
  expectToPass(await runInBrowser(browser, place, files), FILES ? 1 : MIN_TESTS);
});

it.concurrent.each(['firefox', 'webkit', 'chromium'])('fetch does what the manual says in %s', async (browser) => {
  expectToPass(await runInBrowser(browser, 'page', ['test/browsers/inside/fetchLimits.ts']), 9);
});
