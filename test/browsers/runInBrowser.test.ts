import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { expectToPass, runInBrowser } from './runInBrowser.js';

const samples = (...names) => names.map((name) => `test/browsers/samples/${name}.ts`);

it.concurrent.each([
  ['firefox', 'worker'],
  ['webkit', 'page'],
])('reports each kind of failure in %s (%s)', async (browser, place) => {
  const { passed, failures } = await runInBrowser(browser, place, samples('failures', 'broken', 'empty'));
  expect(passed.map((name) => name.split(' > ')[1])).toEqual(['passes', 'leaves a rejection', 'throws later']);
  const expected = [
    'is unequal: expected',
    'does not reject: promise resolved',
    'waits in vain: expected 1 to be 2',
    'polls in vain: expected 1 to be 2',
    'has a stale snapshot: expected',
    'never settles: Test timed out',
    'is skipped: did not run',
    'unhandled Error: left',
    'uncaught AssertionError: later',
    'broken.ts: cannot load',
    'empty.ts: No test suite found',
  ];
  for (const text of expected) expect(failures).toContainEqual(expect.stringContaining(text));
  expect(failures).toHaveLength(expected.length);
});

it('refuses a run with a failure, or with too few tests', () => {
  expect(() => expectToPass({ passed: ['a'], failures: ['b: wrong'] }, 1)).toThrow('b: wrong');
  expect(() => expectToPass({ passed: ['a'], failures: [] }, 2)).toThrow('only 1 tests ran');
});

it.concurrent('fails the run if the page never reports', async () => {
  const run = runInBrowser('webkit', 'page', samples('unparsable'), { startMs: 5000 });
  await expect(run).rejects.toThrow('went silent at the start');
});

it.concurrent('names a test that hangs the browser', async () => {
  await expect(runInBrowser('webkit', 'page', samples('endless'), { silenceMs: 5000 })).rejects.toThrow(
    /went silent at .* > loops/,
  );
});

describe.each([
  ['firefox', 'FIREFOX_PATH'],
  ['webkit', 'MINIBROWSER_PATH'],
])('%s', (browser, variable) => {
  it.each([
    ['is missing', '/no/such/browser'],
    ['exits with no report', 'true'],
  ])('fails the run if it %s', async (_, program) => {
    vi.stubEnv(variable, program);
    onTestFinished(() => void vi.unstubAllEnvs());
    await expect(runInBrowser(browser, 'page', samples('failures'))).rejects.toThrow(`${browser} exited at the start`);
  });
});
