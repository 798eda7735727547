import { resolve } from 'node:path';
import { playwright } from '@vitest/browser-playwright';
import { defineConfig, type TestProjectInlineConfiguration } from 'vitest/config';
import { chromiumOptions } from './test/support/chromium.js';

/** Needs nothing of Node, unless a file's name ends in `.node.test.ts`. */
const core = [
  'test/{bytes,platform,pacing,slicing,flow,framing,text,base64,compression,reader,documents,web,testing}/**/*.test.ts',
  'test/conformance/**/*.test.ts',
  'marbles/**/*.test.ts',
];
const inNode = [...core, 'test/{node,angular,docs}/**/*.test.ts'];

function onSource(platform: 'native' | 'portable', test: TestProjectInlineConfiguration['test']) {
  const alias = [
    { find: '#platform', replacement: resolve(`src/platform/${platform}/index.ts`) },
    { find: /^rxjs-bytes$/, replacement: resolve('src/index.ts') },
    { find: /^rxjs-bytes\/(\w+)$/, replacement: resolve('src/$1/index.ts') },
  ];
  return { resolve: { alias }, test: { testTimeout: 60_000, ...test } };
}

const slow = { maxConcurrency: 2, testTimeout: 900_000, hookTimeout: 900_000 };

export default defineConfig({
  test: {
    projects: [
      onSource('native', {
        name: 'native',
        include: [...inNode, 'test/{adapters,context,nest,fuzz,programs,release}/**/*.test.ts'],
      }),
      onSource('portable', { name: 'portable', include: inNode }),
      {
        ...onSource('portable', {
          name: 'chromium',
          include: core,
          exclude: ['**/*.node.test.ts'],
          browser: {
            enabled: true,
            headless: true,
            screenshotFailures: false,
            provider: playwright({ launchOptions: chromiumOptions() }),
            instances: [{ browser: 'chromium' }],
          },
        }),
        optimizeDeps: { include: ['rxjs', 'rxjs/testing', 'pako', 'fast-check'] },
      },
      { test: { name: 'firefox-webkit', include: ['test/browsers/*.test.ts'], fileParallelism: false, ...slow } },
      { test: { name: 'package', include: ['test/package/*.test.ts'], globalSetup: 'test/support/pack.js', ...slow } },
      {
        test: { name: 'examples', include: ['test/examples/*.test.ts'], globalSetup: 'test/support/pack.js', ...slow },
      },
    ],
  },
});
