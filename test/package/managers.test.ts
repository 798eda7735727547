import { readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { beforeAll, describe, it } from 'vitest';
import { createProject, installNode, installWith, locked } from '../support/projects.js';
import { sh, shWith, userEnv } from '../support/shell.js';
import { FILES_JOB, PDF_HASH, runReadmeJob } from './jobs.js';
import { publishRepository, toolForNewerNode, yarnLock } from './repository.js';

/** `forGit` is what docs/install.md says that each needs for a git URL. */
const MANAGERS = [
  { name: 'npm-10', release: 'npm@10.9.11', bin: 'bin/npm-cli.js', node: ['exec', '--', 'node'] },
  {
    name: 'npm-12',
    release: 'npm@12.2.3',
    bin: 'bin/npm-cli.js',
    node: ['exec', '--', 'node'],
    needsNewNode: true,
    forGit: () => ({ '.npmrc': 'allow-git=root' }),
  },
  {
    name: 'pnpm-10',
    release: 'pnpm@10.34.10',
    bin: 'bin/pnpm.cjs',
    node: ['exec', 'node'],
    forGit: (url) => ({ 'pnpm-workspace.yaml': `onlyBuiltDependencies: ['rxjs-bytes@${url}']` }),
  },
  {
    name: 'pnpm-12',
    release: 'pnpm@12.30.1',
    bin: 'bin/pnpm.mjs',
    node: ['exec', 'node'],
    forGit: (url) => ({ 'pnpm-workspace.yaml': `allowBuilds: { 'rxjs-bytes@${url}': true }` }),
  },
  {
    name: 'yarn-1',
    release: 'yarn@1.22.22',
    bin: 'bin/yarn.js',
    node: ['node'],
    inRepository: (registry) => ({ 'yarn.lock': yarnLock(registry), ...toolForNewerNode() }),
  },
  {
    name: 'yarn-4',
    release: '@yarnpkg/cli-dist@4.18.1',
    bin: 'bin/yarn.js',
    node: ['node'],
    forGit: (url) => ({ '.yarnrc.yml': `approvedGitRepositories: ['${url.replace(/^git\+|#.*/g, '')}']` }),
  },
];

/** Has each use npm's registry, wait for a slow machine, and neither phone home nor ask for a lock file. */
function settingsOf(name, registry) {
  if (name === 'yarn-1')
    return { YARN_REGISTRY: registry, YARN_DISABLE_SELF_UPDATE_CHECK: 'true', YARN_NETWORK_TIMEOUT: '600000' };
  if (name === 'yarn-4')
    return {
      YARN_NPM_REGISTRY_SERVER: registry,
      YARN_HTTP_TIMEOUT: '600000',
      YARN_ENABLE_TELEMETRY: 'false',
      YARN_ENABLE_IMMUTABLE_INSTALLS: 'false',
    };
  return { npm_config_update_notifier: 'false', pnpm_config_update_notifier: 'false' };
}

const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const resolutions = Object.fromEntries([...Object.keys(dependencies), 'tslib'].map((name) => [name, locked(name)]));

let tools, newNodeFolder, registry;
beforeAll(async () => {
  tools = await installWith(Object.fromEntries(MANAGERS.map(({ name, release }) => [name, `npm:${release}`])));
  newNodeFolder = await installNode('26.10.0');
  registry = (await sh('.', 'npm', 'config', 'get', 'registry')).trim().replace(/\/$/, '');
});

describe.concurrent.each(MANAGERS)('$release', ({ name, bin, node, needsNewNode, forGit, inRepository }) => {
  /** Installs the library from `source`, and gives the hash of what the README's job then writes. */
  async function installAndRun(source, files = {}) {
    const folder = createProject(undefined, (manifest) => {
      if (source) manifest.dependencies['rxjs-bytes'] = source;
      manifest.resolutions = resolutions;
    });
    for (const [file, text] of Object.entries(files)) writeFileSync(join(folder, file), text);
    const newNode = needsNewNode ? newNodeFolder + delimiter : '';
    const run = shWith({
      PATH: newNode + userEnv().PATH,
      XDG_CACHE_HOME: join(folder, '.cache'),
      XDG_DATA_HOME: join(folder, '.data'),
      ...settingsOf(name, registry),
    });
    const manager = (...args) => run(folder, 'node', join(tools, 'node_modules', name, bin), ...args);
    await manager('install');
    // Yarn 4 replaces parts of node:fs.
    writeFileSync(join(folder, 'files.mjs'), FILES_JOB);
    await manager(...node, 'files.mjs');
    return runReadmeJob(folder, (file) => manager(...node, file));
  }

  it('installs the tarball', async ({ expect }) => {
    expect(await installAndRun()).toBe(PDF_HASH);
  });

  it('installs the git URL', async ({ expect }) => {
    const url = await publishRepository(inRepository?.(registry));
    expect(await installAndRun(url, forGit?.(url))).toBe(PDF_HASH);
  });
});
