// npm run bench:chunks: copies a file at each chunk size, against a copy by Node's own streams with their defaults.
import { createReadStream, createWriteStream, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { fromFile, toOutputStream } from 'rxjs-bytes/node';
import { median } from './compare.js';
import { binary, MiB } from './data.js';

const folder = mkdtempSync(join(tmpdir(), 'rxjs-bytes-bench-'));
const [input, output] = ['in', 'out'].map((name) => join(folder, name));
const content = binary(64 * MiB);
writeFileSync(input, content);

async function time(copy) {
  const start = performance.now();
  await copy(createWriteStream(output));
  const elapsed = performance.now() - start;
  if (!readFileSync(output).equals(content)) throw new Error('the copy differs');
  rmSync(output);
  return elapsed;
}

console.log('| chunk size | speed |\n| --- | --- |');
for (const kibibytes of [1, 4, 16, 64, 256, 1024]) {
  const ratios = [];
  for (let round = 0; round < 7; round++) {
    const peer = await time((target) => pipeline(createReadStream(input), target));
    ratios.push(
      peer / (await time((target) => toOutputStream(fromFile(input, { chunkSize: kibibytes * 1024 }), target))),
    );
  }
  console.log(`| ${kibibytes} KiB | ${median(ratios).toFixed(2)}× |`);
}
rmSync(folder, { recursive: true });
