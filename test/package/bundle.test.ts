import { resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import ts from 'typescript';
import { beforeAll, expect, it } from 'vitest';
import { compile, exportsOf } from '../release/breaks.js';
import { installProject } from '../support/projects.js';

function releasedNames() {
  const file = resolve('test/release/declarations/81bb432/index.d.ts');
  return [...exportsOf(compile([file]), file)]
    .filter(([, { flags }]) => flags & ts.SymbolFlags.Value)
    .map(([name]) => name);
}

let project;
beforeAll(async () => {
  project = await installProject();
});

it.each([
  ['untilNul', 4600, '{ untilNul }'],
  ['five operators', 29_000, '{ splitByEncodedLength, untilNul, takeWhileAscii, inflateSafe, b64Between }'],
  ['the released names', 54_000, `{ ${releasedNames()} }`],
  ['everything', 63_000, '*'],
])('bundles %s for a browser in under %i bytes, with nothing of Node', async (title, limit, names) => {
  const { outputFiles } = await build({
    stdin: { contents: `export ${names} from 'rxjs-bytes';`, resolveDir: project },
    bundle: true,
    minify: true,
    format: 'esm',
    external: ['rxjs'],
    write: false,
  });
  const size = gzipSync(outputFiles[0].contents, { level: 9 }).length;
  console.log(`${title}: ${size} bytes`);
  expect(outputFiles[0].text).toMatch(/\buntilNul\b/);
  expect(outputFiles[0].text).not.toMatch(/\bBuffer\.|\bprocess\.|node:/);
  expect(size).toBeLessThan(limit);
});
