// npm run bench:growth [-- <part of a case's name>]
// Each measurement is a process of its own with a 256 MiB heap, so that its peak resident size is its own.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { subjectsIn } from './subjects.js';

// A module of `growth/` exports any of four lists:
//   growing: [name, the smaller size, the job at a size, whether it holds a frame]. It also runs at ten times the size.
//   refused: [name, the code that it must end in, the job]. All limits are the defaults.
//   large:   { name, prepare, run }. `run` throws unless its output is whole, and `prepare` has a process of its own.
//   blocking: as `large`, but what counts is how long a timer has to wait.

const jobs = {
  growing: ([, size, run], factor) => run(size * factor),
  refused: ([, , run]) => run(),
  prepare: ({ prepare }, file) => prepare?.(file),
  large: ({ run }, file) => run(file),
};

async function runHere(kind, [file, list, index], argument) {
  const job = (await import(file))[list][index];
  const start = performance.now();
  let [tick, longestWait] = [start, 0];
  const onTick = () => {
    longestWait = Math.max(longestWait, performance.now() - tick);
    tick = performance.now();
  };
  if (list === 'blocking') setInterval(onTick, 1).unref();
  const ending = await Promise.resolve(jobs[kind](job, argument)).then(
    () => 'complete',
    (error) => error.code ?? error.message,
  );
  onTick();
  console.log(
    JSON.stringify({
      ending,
      longestWait,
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

function measureOnFile(place) {
  const folder = mkdtempSync(join(tmpdir(), 'rxjs-bytes-bench-'));
  try {
    measure('complete', 'prepare', place, join(folder, 'input'));
    return measure('complete', 'large', place, join(folder, 'input'));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Each case with its place, so that the process that runs it loads its module alone. */
async function cases(list) {
  const files = subjectsIn('growth');
  const modules = await Promise.all(files.map((file) => import(file)));
  return modules.flatMap((module, i) => (module[list] ?? []).map((job, index) => [job, [files[i], list, index]]));
}

async function report(filter = '') {
  const [growing, refused, large, blocking] = await Promise.all(['growing', 'refused', 'large', 'blocking'].map(cases));
  const row = (...cells) => console.log(`| ${cells.join(' | ')} |`);
  const table = (...heads) => [console.log(), row(...heads), row(...heads.map(() => '---'))];

  table('input', 'MiB', 'time at 10× the size', 'peak MiB', 'peak MiB at 10×');
  growing.forEach(([[name, size, , holdsFrame], place]) => {
    if (!name.includes(filter)) return;
    const [small, big] = [1, 10].map((factor) => measure('complete', 'growing', place, factor));
    row(
      name + (holdsFrame ? ' †' : ''),
      +(size / 2 ** 20).toFixed(1),
      `${(big.seconds / small.seconds).toFixed(1)}×`,
      small.peak,
      big.peak,
    );
  });

  table('input', 'ends in', 'seconds', 'peak MiB');
  refused.forEach(([[name, code], place]) => {
    if (!name.includes(filter)) return;
    const { seconds, peak } = measure(code, 'refused', place);
    row(name, code, seconds.toFixed(2), peak);
  });

  table('job', 'seconds', 'peak MiB');
  large.forEach(([{ name }, place]) => {
    if (!name.includes(filter)) return;
    const { seconds, peak } = measureOnFile(place);
    row(name, seconds.toFixed(0), peak);
  });

  table('job', 'seconds', 'longest wait of a timer, ms');
  blocking.forEach(([{ name }, place]) => {
    if (!name.includes(filter)) return;
    const { seconds, longestWait } = measureOnFile(place);
    row(name, seconds.toFixed(2), longestWait.toFixed(0));
  });
}

if (process.argv[2] === '--child') await runHere(...JSON.parse(process.argv[3]));
else await report(process.argv[2]);
