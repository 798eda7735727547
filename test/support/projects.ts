import { cpSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inject } from 'vitest';
import { sh } from './shell.js';

export const packed = inject('packed');

const { packages } = JSON.parse(readFileSync('package-lock.json', 'utf8'));

/** The version of a package in our lock file, as a dependency would name it. */
export function locked(name) {
  const entry = packages[`node_modules/${name}`];
  return entry?.name ? `npm:${entry.name}@${entry.version}` : entry?.version;
}

/** A new project outside the checkout, not yet installed. `change` edits its package.json. */
export function createProject(example, change = () => {}) {
  const folder = mkdtempSync(join(packed.folder, 'project-'));
  const file = join(folder, 'package.json');
  if (example)
    cpSync(`docs/examples/${example}`, folder, {
      recursive: true,
      filter: (path) => !/(node_modules|dist|\.angular)$/.test(path),
    });
  const manifest = example
    ? JSON.parse(readFileSync(file, 'utf8'))
    : { private: true, type: 'module', dependencies: { rxjs: locked('rxjs') } };
  manifest.dependencies['rxjs-bytes'] = `file:${packed.tarball}`;
  change(manifest);
  writeFileSync(file, JSON.stringify(manifest));
  return folder;
}

/** A new project with the packed library installed. */
export async function installProject(example, change) {
  const folder = createProject(example, change);
  await sh(folder, 'npm', 'install');
  return folder;
}

/** A new project with the packed library and these packages installed. */
export function installWith(dependencies) {
  return installProject(undefined, (manifest) => Object.assign(manifest.dependencies, dependencies));
}

/** Installs one release of Node, and gives the folder that holds its `node`. */
export async function installNode(version) {
  const folder = mkdtempSync(join(packed.folder, 'node-'));
  await sh('.', 'test/support/installNode.sh', version, folder);
  return folder;
}
