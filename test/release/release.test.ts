import { readdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import '@angular/compiler';
import ts from 'typescript';
import { beforeAll, describe, expect, it } from 'vitest';
import { scratchFolder } from '../support/node.js';
import { breaks, compile, exportsOf } from './breaks.js';

// `declarations/` has a folder of types for each released commit. Add one at a release, and never change the others.
// Comments are left out, and so is `#private`, by which no two classes would match.
const entries = readdirSync('test/release/declarations').flatMap((commit) =>
  ['index', 'node', 'angular', 'nest', 'testing'].map((name) => ({
    commit,
    entry: name === 'index' ? 'rxjs-bytes' : `rxjs-bytes/${name}`,
    released: resolve(`test/release/declarations/${commit}/${name}.d.ts`),
    current: resolve(name === 'index' ? 'src/index.ts' : `src/${name}/index.ts`),
  })),
);

let program;
beforeAll(() => {
  program = compile(entries.flatMap(({ released, current }) => [released, current]));
}, 120_000);

describe.each(entries)('$entry of $commit', ({ entry, released, current }) => {
  it('takes every call that its released types took', () => {
    expect(program.getSemanticDiagnostics(program.getSourceFile(released))).toEqual([]);
    expect(breaks(program, released, current)).toEqual([]);
  });

  it('has every released function and class at run time', async () => {
    const module = await import(entry);
    const names = [...exportsOf(program, released)].filter(([, { flags }]) => flags & ts.SymbolFlags.Value);
    expect(names.length).toBeGreaterThan(2);
    expect(names.map(([name]) => name).filter((name) => typeof module[name] !== 'function')).toEqual([]);
  });
});

it('sees each kind of break, and lets additions pass', () => {
  const folder = scratchFolder();
  const [before, after] = ['before.ts', 'after.ts'].map((name) => join(folder, name));
  writeFileSync(
    before,
    `export declare function gone(): void;
     export declare function narrowed(input: string | number): void;
     export declare function widened(): string;
     export declare function shortened(a: string, b?: string): void;
     export declare function option(options?: { a?: 1; b?: 1 }): void;
     export declare function grown(options?: { a?: 1 }): void;
     export declare class Reader { read(max?: number): void }
     export type Format = 'a' | 'b';`,
  );
  writeFileSync(
    after,
    `export declare function narrowed(input: string): void;
     export declare function widened(): string | undefined;
     export declare function shortened(a: string): void;
     export declare function option(options?: { a?: 1 }): void;
     export declare function grown(options?: { a?: 1 | 2; b?: 1 }, more?: string): void;
     export declare class Reader { read(): void }
     export type Format = 'a';`,
  );
  expect(breaks(compile([before, after]), before, after).sort()).toEqual([
    'Format refuses a released value',
    'Reader lost argument 1 of read',
    'gone is gone',
    'narrowed no longer fits its released type',
    'option lost b of argument 1',
    'shortened lost argument 2',
    'widened no longer fits its released type',
  ]);
});
