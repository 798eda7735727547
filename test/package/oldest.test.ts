import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { installWith } from '../support/projects.js';
import { imports, MAIN_JOB, PDF_HASH, requires, runScript } from './jobs.js';

const { peerDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

const OLDEST = {
  rxjs: peerDependencies.rxjs.match(/[\d.]+/)[0],
  typescript: '5.2.2',
  '@types/node': '20.8.10',
  '@angular/common': '17.0.0',
  '@angular/compiler': '17.0.0',
  '@angular/core': '17.0.0',
  '@nestjs/common': '10.0.0',
};

const PROGRAM = `
  import { map } from 'rxjs';
  import { b64Between, collectBytes, decodeText, inflateSafe } from 'rxjs-bytes';
  import { fromFile, toFile } from 'rxjs-bytes/node';
  export * as angular from 'rxjs-bytes/angular';
  export * as nest from 'rxjs-bytes/nest';
  export * as testing from 'rxjs-bytes/testing';

  const pdf$ = fromFile('invoice.xml.gz').pipe(inflateSafe(), b64Between({ element: 'Pdf' }));
  export const size: Promise<number> = toFile(pdf$, 'invoice.pdf');
  export const blob = collectBytes(pdf$).then((bytes) => new Blob([bytes]));
  // @ts-expect-error: a chunk is bytes, and not \`any\`.
  pdf$.pipe(map((chunk) => chunk.trim()));
  // @ts-expect-error: text is not bytes.
  pdf$.pipe(decodeText(), inflateSafe());`;

let project;
beforeAll(async () => {
  project = await installWith(OLDEST);
});

it('runs the main job on the oldest RxJS, by import and by require', async () => {
  expect(await runScript(project, 'job.mjs', imports + MAIN_JOB)).toBe(PDF_HASH);
  expect(await runScript(project, 'job.cjs', requires + MAIN_JOB)).toBe(PDF_HASH);
});

// An ES module that imports a name which its package lacks fails to load.
it('loads its entry points on the oldest Angular and NestJS', async () => {
  const code = `import '@angular/compiler';
    import { HttpBytes } from 'rxjs-bytes/angular';
    import { BodyBytes } from 'rxjs-bytes/nest';
    console.log(typeof HttpBytes, typeof BodyBytes);`;
  expect(await runScript(project, 'entries.mjs', code)).toBe('function function');
});

it.each([
  ['Angular 17', { module: 'es2022', lib: ['es2022', 'dom'] }],
  ['NestJS 10', { module: 'commonjs', target: 'es2021' }],
])('has types that the oldest TypeScript reads, set up as for %s', (_, settings) => {
  const ts = createRequire(join(project, 'package.json'))('typescript');
  const file = join(project, 'program.ts');
  writeFileSync(file, PROGRAM);
  const { options } = ts.convertCompilerOptionsFromJson(
    { strict: true, target: 'es2022', moduleResolution: 'node', typeRoots: ['node_modules/@types'], ...settings },
    project,
  );
  const program = ts.createProgram([file], options);
  const declarations = program.getSourceFiles().filter(({ fileName }) => fileName.includes('/rxjs-bytes/dist/'));
  const problems = [program.getSourceFile(file), ...declarations]
    .flatMap((source) => ts.getPreEmitDiagnostics(program, source))
    .map((problem) => ts.formatDiagnostic(problem, ts.createCompilerHost(options)));
  expect(declarations.length).toBeGreaterThanOrEqual(5);
  expect(problems).toEqual([]);
});
