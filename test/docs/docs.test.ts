import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import '@angular/compiler';
import { expect, it, onTestFinished } from 'vitest';
import { pages, programs } from '../support/markdown.js';
import { scratchFolder } from '../support/node.js';

const everything = pages.map((page) => readFileSync(page, 'utf8')).join('\n');

it.for(programs())('$title', async ({ name, code }, { task, skip }) => {
  skip(
    task.file.projectName.startsWith('portable') && code.includes('AsyncLocalStorage'),
    'only the Node build keeps a context',
  );
  const file = resolve(`test/docs/generated/${task.file.projectName}-${name}.ts`);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, code);
  const root = process.cwd();
  process.chdir(scratchFolder());
  onTestFinished(() => process.chdir(root));
  await expect(import(file)).resolves.toBeDefined();
});

it('runs a program for each of the 15 recipes', () => {
  const numbers = programs().map(({ title }) => title.match(/recipes.md: #+ (\d+)\./)?.[1]);
  expect(new Set(numbers.filter(Boolean)).size).toBe(15);
});

it.each(['rxjs-bytes', 'rxjs-bytes/node', 'rxjs-bytes/testing', 'rxjs-bytes/angular', 'rxjs-bytes/nest'])(
  'describes every export of %s',
  async (entry) => {
    const names = Object.keys(await import(entry));
    expect(names.filter((name) => !new RegExp(`^#+ .*\\b${name}\\b`, 'm').test(everything))).toEqual([]);
  },
);

it('shows every diagram, and links only to files that exist', () => {
  expect(
    readdirSync('marbles').filter((file) => file.endsWith('.svg') && !everything.includes(`marbles/${file}`)),
  ).toEqual([]);
  const links = pages.flatMap((page) =>
    [...readFileSync(page, 'utf8').matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, link]) =>
      resolve(dirname(page), link),
    ),
  );
  expect(links.filter((link) => !existsSync(link))).toEqual([]);
});

it('links only to headings that exist', () => {
  const anchorsOf = (page) =>
    readFileSync(page, 'utf8')
      .match(/^#+ .*/gm)
      .map((heading) =>
        heading
          .toLowerCase()
          .replace(/^#+ |[^\w -]/g, '')
          .replaceAll(' ', '-'),
      );
  const broken = pages.flatMap((page) =>
    [...readFileSync(page, 'utf8').matchAll(/\]\((?!https?:)([^)#]*)#([^)]+)/g)]
      .filter(([, file, anchor]) => !anchorsOf(file ? resolve(dirname(page), file) : page).includes(anchor))
      .map(([link]) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});
