import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { sh } from '../support/shell.js';
import { testClients } from './nest/clients.js';
import { testLoad } from './nest/load.js';
import { buildProject, start } from './nest/project.js';
import { testRecipes } from './nest/recipes.js';

describe.each([
  ['10.0, as CommonJS', 'test/examples/nest/10'],
  ['11, as CommonJS', 'test/examples/nest/11'],
  ['12, as ESM', 'docs/examples/nest'],
])('NestJS %s', (version, pinned) => {
  let folder;
  beforeAll(async () => void (folder = await buildProject(pinned)));

  it('passes the NestJS suite with the packed library', async () => {
    // `npm test` runs all of it on NestJS 11.
    const suite = version.startsWith('11') ? 'test/nest/nest.test.ts' : 'test/nest';
    for (const path of [suite, 'test/nest/support.ts', 'test/support/streams.ts', 'test/support/node.ts'])
      cpSync(path, join(folder, path), { recursive: true });
    const vitest = ['node_modules/vitest/vitest.mjs', 'run', '--no-isolate', '--testTimeout', '60000'];
    expect(await sh(folder, 'node', ...vitest)).toMatch(/Tests.*\d+ passed/);
  });

  describe.each(['express', 'fastify'])('on %s', (ADAPTER) => {
    const startExample = () => start(join(folder, 'dist/main.js'), { ADAPTER });
    const startManual = (env) => start(join(folder, 'dist/manual/main.js'), { ADAPTER, ...env });
    testLoad(startExample);
    testRecipes(startManual);
    if (version.startsWith('12')) testClients(startExample, startManual);
  });
});
