import { rmSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { defineConfig, type Options } from 'tsup';

const everywhere = { index: 'src/index.ts', angular: 'src/angular/index.ts', testing: 'src/testing/index.ts' };
const all = { ...everywhere, node: 'src/node/index.ts', nest: 'src/nest/index.ts' };

// A file of their own lets a bundler drop pako, which does not declare itself free of side effects.
const droppable = {
  'parts/inflate': 'src/platform/portable/inflate.ts',
  'parts/deflate': 'src/platform/portable/deflate.ts',
};

type Plugin = NonNullable<Options['esbuildPlugins']>[number];

const platformPlugin = (platform: string): Plugin => ({
  name: 'platform',
  setup: (esbuild) =>
    esbuild.onResolve({ filter: /^#platform$/ }, () => ({ path: resolve(`src/platform/${platform}/index.ts`) })),
});

// pako is one file that esbuild cannot shake. A copy for each importer lets Rollup drop the half that it does not use.
const pakoPerImporter: Plugin = {
  name: 'pako',
  setup: (esbuild) =>
    esbuild.onResolve({ filter: /^pako$/ }, ({ importer }) => ({
      path: fileURLToPath(import.meta.resolve('pako')),
      suffix: `?${basename(importer)}`,
    })),
};

function build(platform: 'native' | 'portable', options: Options): Options {
  return {
    outDir: `dist/${platform}`,
    format: ['esm', 'cjs'],
    target: 'es2022',
    splitting: true,
    treeshake: true,
    removeNodeProtocol: false,
    esbuildPlugins: [platformPlugin(platform), pakoPerImporter],
    ...options,
  };
}

rmSync('dist', { recursive: true, force: true });

export default defineConfig([
  // @exodus/bytes is ESM-only, so it is bundled to keep `require` working.
  build('native', { entry: all, platform: 'node' }),
  build('portable', { entry: { ...everywhere, ...droppable }, platform: 'neutral' }),
  { entry: all, outDir: 'dist/types', format: ['esm', 'cjs'], dts: { only: true } },
]);
