// npm run bench [-- <part of a job's name>]
import { execFileSync } from 'node:child_process';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { build } from 'esbuild';
import { chromium } from 'playwright';
import { chromiumOptions } from '../support/chromium.js';
import { browserJobs } from './browserJobs.js';
import { subjectsIn } from './subjects.js';

const wanted = ({ name }) => name.includes(process.argv[2] ?? '');

function report({ name, peer, target }, [large, small]) {
  const goal = target ? `${target}×${large.ratio < target ? ' MISSED' : ''}` : '';
  console.log(
    `| ${name} | ${peer} | ${goal} | ${large.ratio.toFixed(2)}× | ${small.ratio.toFixed(2)}× | ${large.speed.toFixed(0)} |`,
  );
}

console.log(`Node ${process.versions.node}, ${cpus().length} × ${cpus()[0].model}\n`);
console.log('| job | peer | target | 64 KiB | 1 KiB | MB/s out |\n| --- | --- | --- | --- | --- | --- |');
for (const file of subjectsIn('jobs')) {
  for (const [index, job] of (await import(file)).default.entries()) {
    const command = [join(import.meta.dirname, 'oneJob.js'), file, index];
    if (wanted(job)) report(job, JSON.parse(execFileSync(process.execPath, command)));
  }
}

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
    if (wanted(job))
      report(job, [await page.evaluate(inPage, [index, 65_536]), await page.evaluate(inPage, [index, 1024])]);
  }
  console.log(`\nChromium ${browser.version()}`);
  await browser.close();
}
