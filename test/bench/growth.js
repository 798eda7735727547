// npm run bench:growth [-- <part of a case's name>]
// Each measurement is a process of its own with a 256 MiB heap, so that its peak resident size is its own.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { growing, large, refused } from './growthCases.js';

const jobs = {
  growing: (index, factor) => growing[index][2](growing[index][1] * factor),
  refused: (index) => refused[index][2](),
  prepare: (index, file) => large[index].prepare?.(file),
  large: (index, file) => large[index].run(file),
};

async function runHere(kind, index, argument) {
  const start = performance.now();
  const ending = await Promise.resolve(jobs[kind](index, argument)).then(
    () => 'complete',
    (error) => error.code ?? error.message,
  );
  console.log(
    JSON.stringify({
      ending,
      seconds: (performance.now() - start) / 1000,
      peak: Math.round(process.resourceUsage().maxRSS / 1024),
    }),
  );
}

function measure(expected, ...job) {
  const result = JSON.parse(
    execFileSync(process.execPath, ['--max-old-space-size=256', import.meta.filename, '--child', JSON.stringify(job)]),
  );
  if (result.ending !== expected) throw new Error(`${job} ended in ${result.ending}, not ${expected}`);
  return result;
}

function report(filter = '') {
  const row = (...cells) => console.log(`| ${cells.join(' | ')} |`);
  const table = (...heads) => [console.log(), row(...heads), row(...heads.map(() => '---'))];

  table('input', 'MiB', 'time at 10× the size', 'peak MiB', 'peak MiB at 10×');
  growing.forEach(([name, size, , holdsFrame], index) => {
    if (!name.includes(filter)) return;
    const [small, big] = [1, 10].map((factor) => measure('complete', 'growing', index, factor));
    row(
      name + (holdsFrame ? ' †' : ''),
      +(size / 2 ** 20).toFixed(1),
      `${(big.seconds / small.seconds).toFixed(1)}×`,
      small.peak,
      big.peak,
    );
  });

  table('input', 'ends in', 'seconds', 'peak MiB');
  refused.forEach(([name, code], index) => {
    if (!name.includes(filter)) return;
    const { seconds, peak } = measure(code, 'refused', index);
    row(name, code, seconds.toFixed(2), peak);
  });

  table('job', 'seconds', 'peak MiB');
  large.forEach(({ name }, index) => {
    if (!name.includes(filter)) return;
    const folder = mkdtempSync(join(tmpdir(), 'rxjs-bytes-bench-'));
    try {
      measure('complete', 'prepare', index, join(folder, 'input'));
      const { seconds, peak } = measure('complete', 'large', index, join(folder, 'input'));
      row(name, seconds.toFixed(0), peak);
    } finally {
      rmSync(folder, { recursive: true });
    }
  });
}

if (process.argv[2] === '--child') await runHere(...JSON.parse(process.argv[3]));
else report(process.argv[2]);
