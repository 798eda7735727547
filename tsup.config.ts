import { rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { defineConfig, type Options } from 'tsup';

const everywhere = { index: 'src/index.ts', angular: 'src/angular/index.ts', testing: 'src/testing/index.ts' };
const all = { ...everywhere, node: 'src/node/index.ts', nest: 'src/nest/index.ts' };

// A file of their own lets a bundler drop pako and the SSE parser, which do not declare themselves free of side effects.
const droppable = {
  'parts/inflate': 'src/platform/portable/inflate.ts',
  'parts/deflate': 'src/platform/portable/deflate.ts',
  'parts/sse': 'src/text/parseSse.ts',
};

function build(platform: 'native' | 'portable', options: Options): Options {
  return {
    outDir: `dist/${platform}`,
    format: ['esm', 'cjs'],
    target: 'es2022',
    splitting: true,
    treeshake: true,
    removeNodeProtocol: false,
    esbuildPlugins: [
      {
        name: 'platform',
        setup: (esbuild) =>
          esbuild.onResolve({ filter: /^#platform$/ }, () => ({ path: resolve(`src/platform/${platform}/index.ts`) })),
      },
    ],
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
