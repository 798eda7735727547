// The tests in Node load `src/` as a few bundles with source maps. Vitest is much slower to load it file by file.
import { rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { build } from 'esbuild';

export const BUNDLES = resolve('test/bundles');

const entryPoints = {
  index: 'src/index.ts',
  ...Object.fromEntries(['node', 'angular', 'nest', 'testing'].map((name) => [name, `src/${name}/index.ts`])),
};

async function bundle() {
  rmSync(BUNDLES, { recursive: true, force: true });
  for (const platform of ['native', 'portable']) {
    await build({
      entryPoints,
      outdir: `${BUNDLES}/${platform}`,
      alias: { '#platform': resolve(`src/platform/${platform}/index.ts`) },
      bundle: true,
      splitting: true,
      sourcemap: true,
      format: 'esm',
      target: 'es2022',
      packages: 'external',
    });
  }
}

export default function setup(project) {
  project.onTestsRerun(bundle);
  return bundle();
}
