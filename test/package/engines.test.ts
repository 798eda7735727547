import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { satisfies } from 'semver';
import { beforeAll, describe, expect, it } from 'vitest';
import { installNode, installProject } from '../support/projects.js';
import { sh } from '../support/shell.js';
import { PDF_HASH, runReadmeJob } from './jobs.js';

const { engines } = JSON.parse(readFileSync('package.json', 'utf8'));

/** A new line of Node starts without what an older line gets later. .ci/run has the whole suite for 20 and 26. */
const ADMITTED = ['21.0.0', '22.0.0', '22.8.0', '23.0.0', '24.0.0', '25.0.0'];
/** Its own `Buffer` writes Latin-1 text as wrong UTF-8. */
const BROKEN = '22.7.0';

describe.runIf(process.platform === 'linux')('on other releases of Node', () => {
  let project;
  const folders = {};
  const run = (version, file) => sh(project, join(folders[version], 'node'), file);

  beforeAll(async () => {
    project = await installProject();
    for (const version of [...ADMITTED, BROKEN]) folders[version] = await installNode(version);
    cpSync('test/package/fastPaths.js', join(project, 'fastPaths.js'));
  });

  it.each(ADMITTED)('admits %s, which works', async (version) => {
    expect(satisfies(version, engines.node)).toBe(true);
    expect(await runReadmeJob(project, (file) => run(version, file))).toBe(PDF_HASH);
    expect(await run(version, 'fastPaths.js')).toBe(`${version}\n`);
  });

  it(`leaves out ${BROKEN}, which does not`, async () => {
    expect(satisfies(BROKEN, engines.node)).toBe(false);
    await expect(run(BROKEN, 'fastPaths.js')).rejects.toThrow(
      /ERR_BUFFER_OUT_OF_BOUNDS|(encodeText|fromOutputStream) is wrong/,
    );
  });
});
