import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { scratchFolder } from '../support/node.js';

let runs = 0;

/** Runs the demo on the source, and gives what it printed. */
async function demo(folder, ...parameters) {
  const { argv } = process;
  const lines = [];
  for (const method of ['log', 'error']) vi.spyOn(console, method).mockImplementation((line) => lines.push(line));
  vi.stubEnv('INIT_CWD', folder).stubEnv('TMPDIR', folder);
  process.argv = ['node', 'extract.js', ...parameters];
  onTestFinished(() => {
    Object.assign(process, { argv, exitCode: undefined });
    vi.unstubAllEnvs().restoreAllMocks();
  });
  await import(/* @vite-ignore */ `../../docs/examples/extract.js?run=${runs++}`);
  return lines.join('\n');
}

const contents = (folder) =>
  Object.fromEntries(
    readdirSync(folder, { withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map(({ name }) => [name, readFileSync(join(folder, name), 'utf8')]),
  );

it('picks the PDF of its sample', async () => {
  const [, path] = /wrote +(.*)/.exec(await demo(scratchFolder()));
  expect(readFileSync(path, 'utf8')).toMatch(/^%PDF/);
});

it('saves the first section to a file', async () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'in.xml'), '<r><d>QQ</d><d>Qg</d></r>');
  await demo(folder, 'in.xml', 'd', 'out.pdf');
  expect(contents(folder)['out.pdf']).toBe('A');
});

it('saves every section under its name, inside the folder and over nothing', async () => {
  const folder = scratchFolder();
  const names = ['a.txt', '../a.txt', 'C:\\x\\a.txt', '..', '.profile', 'NUL.txt', 'link', 'b&#27;c', 'é'.repeat(300)];
  const parts = names.map((name, i) => `<d filename="${name}">${btoa(`${i}`)}</d>`);
  writeFileSync(join(folder, 'in.xml'), `<r>${parts.join('')}<d>QQ</d></r>`);
  mkdirSync(join(folder, 'out'));
  writeFileSync(join(folder, 'out/a.txt'), 'mine');
  symlinkSync('../elsewhere', join(folder, 'out/link'));
  await demo(folder, 'in.xml', 'd', 'out');
  expect(readdirSync(folder).sort()).toEqual(['in.xml', 'out']);
  expect(contents(join(folder, 'out'))).toEqual({
    'a.txt': 'mine',
    'a (2).txt': '0',
    'a (3).txt': '1',
    'a (4).txt': '2',
    'part-4.bin': '3',
    profile: '4',
    '_NUL.txt': '5',
    'link (2)': '6',
    b_c: '7',
    ['é'.repeat(112)]: '8',
    'part-10.bin': 'A',
  });
});

it('renames every device name of Windows, and no other', async () => {
  const folder = scratchFolder();
  const devices = ['COM¹', 'lpt³.txt', 'CONIN$', 'conout$.log', 'nul .txt', 'AUX  .a.b'];
  const others = ['com10', 'conin', 'nul x.txt'];
  const parts = [...devices, ...others].map((name) => `<d filename="${name}">QQ</d>`);
  writeFileSync(join(folder, 'in.xml'), `<r>${parts.join('')}</r>`);
  await demo(folder, 'in.xml', 'd', 'out');
  expect(readdirSync(join(folder, 'out')).sort()).toEqual([...devices.map((name) => `_${name}`), ...others].sort());
});

it('keeps a long name whole, and takes the target for a folder when a field is given', async () => {
  const folder = scratchFolder();
  const name = `${'Invoice for December '.repeat(5)}2026.pdf`;
  writeFileSync(join(folder, 'in.xml'), `<r><d n="${name}">QQ</d></r>`);
  await demo(folder, 'in.xml', 'd', 'out.2026', '@n');
  expect(contents(join(folder, 'out.2026'))).toEqual({ [name]: 'A' });
});

it('leaves no file for a section that is cut off', async () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'in.xml'), '<r><n>a</n><d>QQ</d><n>b</n><d>QUJD');
  expect(await demo(folder, 'in.xml', 'd', 'out', '../n')).toContain('the input ended inside the section');
  expect([contents(join(folder, 'out')), process.exitCode]).toEqual([{ a: 'A' }, 1]);
});
