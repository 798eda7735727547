import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';

/** A folder may import only those before it. */
const ORDER =
  'bytes platform pacing slicing flow framing text base64 compression reader documents web node angular nest testing'.split(
    ' ',
  );

const folderOf = (file) => relative('src', file).split(sep)[0];

function importedFolders(folder) {
  const files = readdirSync(join('src', folder), { recursive: true }).filter((name) => name.endsWith('.ts'));
  return files.flatMap((name) => {
    const file = join('src', folder, name);
    return ts
      .preProcessFile(readFileSync(file, 'utf8'))
      .importedFiles.map(({ fileName }) => fileName)
      .filter((path) => path === '#platform' || path.startsWith('.'))
      .map((path) => (path === '#platform' ? 'platform' : folderOf(join(dirname(file), path))));
  });
}

it('gives every folder a place in the order', () => {
  expect(readdirSync('src').sort()).toEqual([...ORDER, 'index.ts'].sort());
});

it.each(ORDER)('%s imports only the folders before it', (folder) => {
  const allowed = ORDER.slice(0, ORDER.indexOf(folder) + 1);
  expect(importedFolders(folder).filter((imported) => !allowed.includes(imported))).toEqual([]);
});
