// npm run bench [-- <part of a job's name>]
import { cpus } from 'node:os';
import { build } from 'esbuild';
import { chromium } from 'playwright';
import { chromiumOptions } from '../support/chromium.js';
import { browserJobs } from './browserJobs.js';
import { compare } from './compare.js';
import { subjectsIn } from './subjects.js';

const nodeJobs = (await Promise.all(subjectsIn('jobs').map((file) => import(file)))).flatMap(
  (module) => module.default,
);

const wanted = ({ name }) => name.includes(process.argv[2] ?? '');

async function report({ name, peer, target }, measure) {
  const [large, small] = [await measure(65_536), await measure(1024)];
  const goal = target ? `${target}×${large.ratio < target ? ' MISSED' : ''}` : '';
  console.log(
    `| ${name} | ${peer} | ${goal} | ${large.ratio.toFixed(2)}× | ${small.ratio.toFixed(2)}× | ${large.speed.toFixed(0)} |`,
  );
}

console.log(`Node ${process.versions.node}, ${cpus().length} × ${cpus()[0].model}\n`);
console.log('| job | peer | target | 64 KiB | 1 KiB | MB/s out |\n| --- | --- | --- | --- | --- | --- |');
for (const job of nodeJobs.filter(wanted)) await report(job, (size) => compare(job.setUp(size)));

if (browserJobs.some(wanted)) {
  const contents = "export * from './browserJobs.js'; export * from './compare.js';";
  const bundle = await build({
    stdin: { contents, resolveDir: import.meta.dirname },
    bundle: true,
    globalName: 'bench',
    write: false,
    logLevel: 'error',
  });
  const browser = await chromium.launch(chromiumOptions());
  const page = await browser.newPage();
  await page.addScriptTag({ content: bundle.outputFiles[0].text });
  for (const [index, job] of browserJobs.entries()) {
    const inPage = ([index, size]) => window.bench.compare(window.bench.browserJobs[index].setUp(size));
    if (wanted(job)) await report(job, (size) => page.evaluate(inPage, [index, size]));
  }
  console.log(`\nChromium ${browser.version()}`);
  await browser.close();
}
