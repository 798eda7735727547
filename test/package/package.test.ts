import { createHash } from 'node:crypto';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { beforeAll, describe, expect, it } from 'vitest';
import { programs } from '../support/markdown.js';
import { installProject, packed } from '../support/projects.js';
import { sh } from '../support/shell.js';

const PDF = Buffer.alloc(500_000, 'a PDF, more or less');
const MAIN_JOB = `
  const hash = crypto.createHash('sha256');
  const pdf$ = node.fromInputStream(() => fs.createReadStream('in.xml.gz'))
    .pipe(core.inflateSafe({ format: 'maybe-gzip' }), core.b64Between({ element: 'Pdf' }));
  node.toOutputStream(pdf$, hash).then(() => console.log(hash.read().toString('hex')));`;
const MODULES = {
  fs: 'node:fs',
  crypto: 'node:crypto',
  core: 'rxjs-bytes',
  node: 'rxjs-bytes/node',
  testing: 'rxjs-bytes/testing',
};
const imports = Object.entries(MODULES)
  .map(([name, from]) => `import * as ${name} from '${from}';`)
  .join('');
const requires = Object.entries(MODULES)
  .map(([name, from]) => `const ${name} = require('${from}');`)
  .join('');

async function runScript(folder, name, code, ...flags) {
  writeFileSync(join(folder, 'in.xml.gz'), gzipSync(`<a><b:Pdf>${PDF.toString('base64')}</b:Pdf></a>`));
  writeFileSync(join(folder, name), code);
  return (await sh(folder, process.execPath, ...flags, name)).trim();
}
const hash = createHash('sha256').update(PDF).digest('hex');

let project;
beforeAll(async () => {
  project = await installProject(
    undefined,
    (manifest) =>
      (manifest.devDependencies = {
        '@types/node': '20',
        jest: '30',
        'jest-environment-jsdom': '30',
        'iconv-lite': '0.7',
        saxes: '6',
        pdfkit: '0',
        '@types/pdfkit': '0',
      }),
  );
});

describe('installed from its tarball', () => {
  it('brings neither Angular nor NestJS', () => {
    expect(readdirSync(join(project, 'node_modules')).filter((name) => /^@(angular|nestjs|exodus)/.test(name))).toEqual(
      [],
    );
  });

  it('runs the main job by import, and by require without require-of-ESM', async () => {
    expect(await runScript(project, 'job.mjs', imports + MAIN_JOB)).toBe(hash);
    expect(await runScript(project, 'job.cjs', requires + MAIN_JOB, '--no-experimental-require-module')).toBe(hash);
  });

  it('shares backpressure and errors between its ESM and CommonJS copies', async () => {
    const code = `${imports} import { createRequire } from 'node:module';
      const other = createRequire(import.meta.url)('rxjs-bytes');
      let seen = 0;
      core.fromBytes('abc', { chunkSize: 1 }).subscribe(() => [seen++, other.holdSource()]);
      const error = await core.collectBytes(core.fromBytes('a'), { maxBytes: 0 }).catch((error) => error);
      console.log(other.fromBytes === core.fromBytes, seen, error instanceof other.ByteStreamError);`;
    expect(await runScript(project, 'both.mjs', code)).toBe('false 1 true');
  });

  it.each(['node', 'jsdom'])('works under Jest in the %s environment', async (environment) => {
    const code = `
      if (typeof TextEncoder === 'undefined') Object.assign(globalThis, (({ TextEncoder, TextDecoder }) => ({ TextEncoder, TextDecoder }))(require('node:util')));
      const { of } = require('rxjs');
      const { collectBytes, decodeText, encodeText, inflateSafe } = require('rxjs-bytes');
      test('bytes', async () => {
        const packed$ = of(require('node:zlib').gzipSync(Buffer.from([0x80])));
        const bytes = await collectBytes(packed$.pipe(inflateSafe(), decodeText({ encoding: 'windows-1252' }), encodeText()));
        expect(bytes).toEqual(new Uint8Array([0xe2, 0x82, 0xac]));
      });`;
    writeFileSync(join(project, 'bytes.test.cjs'), code);
    const report = await sh(
      project,
      'npx',
      'jest',
      '--env',
      environment,
      '--testRegex',
      'test\\.cjs$',
      '--transform',
      '{}',
      '--json',
    );
    expect(JSON.parse(report).numPassedTests).toBe(1);
  });

  it('type-checks the programs of the docs, strictly', async () => {
    const folder = join(project, 'docs');
    mkdirSync(folder);
    for (const { name, code } of programs()) writeFileSync(join(folder, `${name}.ts`), code);
    const blob = `import { collectBytes, fromBytes, throughWeb, toWritableStream } from 'rxjs-bytes';
      export const blob = async () => new Blob([await collectBytes(fromBytes('a').pipe(throughWeb(() => new CompressionStream('gzip'))))]);
      export const save = (file: FileSystemWritableFileStream, plain: WritableStream<Uint8Array>) => [toWritableStream(fromBytes('a'), file), toWritableStream(fromBytes('a'), plain)];`;
    for (const name of ['blob.ts', 'blob.cts']) writeFileSync(join(folder, name), blob);
    const compilerOptions = {
      strict: true,
      noEmit: true,
      module: 'nodenext',
      target: 'es2022',
      types: ['node'],
      skipLibCheck: true,
    };
    writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
    expect(await sh(folder, resolve('node_modules/.bin/tsc'))).toBe('');
  });

  it('has no `any` in its types', () => {
    const types = join(project, 'node_modules/rxjs-bytes/dist/types');
    const code = readdirSync(types).map((file) => readFileSync(join(types, file), 'utf8').replace(/\/\*.*?\*\//gs, ''));
    expect(code.join('\n').match(/.*\bany\b.*/g)).toBeNull();
  });

  it.each([
    ['untilNul', 3000],
    ['splitByEncodedLength, untilNul, takeWhileAscii, inflateSafe, b64Between', 20_000],
    ['*', 45_000],
  ])('bundles %s for a browser in under %i bytes, with nothing of Node', async (names, limit) => {
    const contents = `export ${names === '*' ? names : `{ ${names} }`} from 'rxjs-bytes';`;
    const { outputFiles } = await build({
      stdin: { contents, resolveDir: project },
      bundle: true,
      minify: true,
      format: 'esm',
      external: ['rxjs'],
      write: false,
    });
    const size = gzipSync(outputFiles[0].contents, { level: 9 }).length;
    console.log(`${names}: ${size} bytes`);
    expect(outputFiles[0].text).not.toMatch(/\bBuffer\.|\bprocess\.|node:/);
    expect(size).toBeLessThan(limit);
  });
});

it('is clean by publint and Are The Types Wrong', async () => {
  expect(await sh('.', 'npx', 'publint', '--strict', packed.tarball)).not.toMatch(/Errors:|Warnings:/);
  expect(await sh('.', 'npx', 'attw', packed.tarball)).toContain('No problems found');
});

it('installs from a git URL', async () => {
  const repository = join(packed.folder, 'repository');
  const files = (await sh('.', 'git', 'ls-files', '--cached', '--others', '--exclude-standard')).trim().split('\n');
  for (const file of files.filter((file) => existsSync(file))) cpSync(file, join(repository, file));
  await sh(repository, 'git', 'init');
  await sh(repository, 'git', 'add', '.');
  await sh(repository, 'git', '-c', 'user.name=test', '-c', 'user.email=test@example.com', 'commit', '-m', 'Copy');
  const folder = await installProject(
    undefined,
    (manifest) => (manifest.dependencies['rxjs-bytes'] = `git+file://${repository}`),
  );
  expect(await runScript(folder, 'job.mjs', imports + MAIN_JOB)).toBe(hash);
});
