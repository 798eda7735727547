import { execFileSync } from 'node:child_process';
import { relative } from 'node:path';
import { expect, it } from 'vitest';
import { runInBrowser } from './runInBrowser.js';

// The same files that run in Chromium. `FILES=text npm run test:engines` keeps those whose path has that text.
const listing = execFileSync('npx', ['vitest', 'list', '--project', 'chromium', '--filesOnly', '--json']);
const files = JSON.parse(listing).map(({ file }) => relative('.', file))
  .filter((file) => file.includes(process.env.FILES ?? ''))
  .sort();

async function expectToPass(browser, place, files) {
  const { passed, failures } = await runInBrowser(browser, place, files);
  console.log(`${browser} (${place}): ${passed.length} passed`);
  if (failures.length > 0) throw new Error(failures.join('\n\n'));
  expect(passed.length).toBeGreaterThan(0);
}

it.concurrent.each([
  ['firefox', 'page'],
  ['webkit', 'page'],
  ['firefox', 'worker'],
  ['webkit', 'worker'],
])('the core suite passes in %s (%s)', async (browser, place) => {
  await expectToPass(browser, place, files);
});

it.concurrent.each(['firefox', 'webkit', 'chromium'])('fetch does what the manual says in %s', async (browser) => {
  await expectToPass(browser, 'page', ['test/browsers/inside/fetchLimits.ts']);
});
