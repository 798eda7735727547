import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { installProject, installWith, packed } from '../support/projects.js';
import { sh } from '../support/shell.js';
import { imports, MAIN_JOB, PDF_HASH, requires, runScript } from './jobs.js';

describe('installed from its tarball', () => {
  let project;
  beforeAll(async () => {
    project = await installProject();
  });

  it('brings neither Angular nor NestJS', () => {
    expect(readdirSync(join(project, 'node_modules')).filter((name) => /^@(angular|nestjs|exodus)/.test(name))).toEqual(
      [],
    );
  });

  it('runs the main job by import, and by require without require-of-ESM', async () => {
    expect(await runScript(project, 'job.mjs', imports + MAIN_JOB)).toBe(PDF_HASH);
    expect(await runScript(project, 'job.cjs', requires + MAIN_JOB, '--no-experimental-require-module')).toBe(PDF_HASH);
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

  it('keeps the name of each export, and prints it for an error', async () => {
    const code = `
      const renamed = Object.entries({ ...core, ...node }).filter(([name, value]) => typeof value === 'function' && value.name !== name);
      const error = new core.ByteStreamError('LIMIT', 'a', 'b');
      import('node:util').then(({ inspect }) => console.log(renamed.length, inspect(error).split('\\n')[0]));`;
    expect(await runScript(project, 'names.mjs', imports + code)).toBe('0 ByteStreamError: a: b');
    expect(await runScript(project, 'names.cjs', requires + code)).toBe('0 ByteStreamError: a: b');
  });

  it('has no `any` in its types', () => {
    const types = join(project, 'node_modules/rxjs-bytes/dist/types');
    const code = readdirSync(types).map((file) => readFileSync(join(types, file), 'utf8').replace(/\/\*.*?\*\//gs, ''));
    expect(code.join('\n').match(/.*\bany\b.*/g)).toBeNull();
  });
});

describe('beside Jest', () => {
  let project;
  beforeAll(async () => {
    project = await installWith({ jest: '30.5.2', 'jest-environment-jsdom': '30.5.2' });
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
});

it('is clean by publint and Are The Types Wrong', async () => {
  expect(await sh('.', 'npx', 'publint', '--strict', packed.tarball)).not.toMatch(/Errors:|Warnings:/);
  expect(await sh('.', 'npx', 'attw', packed.tarball)).toContain('No problems found');
});
