import { cpSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inject } from 'vitest';
import { sh } from './shell.js';

export const packed = inject('packed');

/** A new project outside the checkout, with the packed library installed. `change` edits its package.json. */
export async function installProject(example, change = () => {}) {
  const folder = mkdtempSync(join(packed.folder, 'project-'));
  const file = join(folder, 'package.json');
  if (example)
    cpSync(`docs/examples/${example}`, folder, {
      recursive: true,
      filter: (path) => !/(node_modules|dist|\.angular)$/.test(path),
    });
  const manifest = example
    ? JSON.parse(readFileSync(file, 'utf8'))
    : { private: true, type: 'module', dependencies: { rxjs: '7' } };
  manifest.dependencies['rxjs-bytes'] = `file:${packed.tarball}`;
  change(manifest);
  writeFileSync(file, JSON.stringify(manifest));
  await sh(folder, 'npm', 'install');
  return folder;
}
