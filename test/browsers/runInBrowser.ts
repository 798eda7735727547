import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { resolve } from 'node:path';
import { json } from 'node:stream/consumers';
import { build, type Plugin } from 'esbuild';
import { type Browser, launch } from './launch.js';
import { createRoutes } from './routes.js';

const PAGES = {
  page: '<script type="module" src="/tests.js"></script>',
  worker: `<script>new Worker('/tests.js', { type: 'module' })</script>`,
};

/** Gives `manual:name.ts` the block of docs/web.md that starts with that name in a comment. */
const manual: Plugin = {
  name: 'manual',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^manual:/ }, ({ path }) => ({ path: path.split(':')[1], namespace: 'manual' }));
    onLoad({ filter: /./, namespace: 'manual' }, async ({ path }) => {
      const blocks = (await readFile('docs/web.md', 'utf8')).split(/^```\w*\n/m);
      return { contents: blocks.find((block) => block.startsWith(`// ${path}\n`)), loader: 'ts', resolveDir: '.' };
    });
  },
};

/** One script that runs the test files on the portable platform. */
async function bundle(files: string[]) {
  const loaders = files.map((file) => `${JSON.stringify(file)}: () => import(${JSON.stringify(resolve(file))})`);
  const { outputFiles } = await build({
    stdin: { contents: `import { run } from './inside/run.js'; run({ ${loaders} });`, resolveDir: import.meta.dirname },
    alias: {
      vitest: './test/browsers/inside/vitest.ts',
      'rxjs-bytes': './src/index.ts',
      'rxjs-bytes/testing': './src/testing/index.ts',
    },
    plugins: [manual],
    bundle: true,
    format: 'esm',
    target: 'es2022',
    write: false,
  });
  return outputFiles[0].text;
}

/**
 * Runs test files in a browser, and resolves with the names that passed and the text of each failure. Rejects if the
 * browser exits, makes no first report within `startMs`, or no further one within `silenceMs`.
 */
export async function runInBrowser(browser: Browser, place: keyof typeof PAGES, files: string[], limits = {}) {
  const { startMs = 120_000, silenceMs = 120_000 } = limits;
  const script = await bundle(files);
  const routes = createRoutes();
  const results = { passed: [], failures: [] };
  let running = 'the start';
  let finish, fail, silence;
  const finished = new Promise((resolve, reject) => ([finish, fail] = [resolve, reject]));
  const expectReportWithin = (ms) => {
    clearTimeout(silence);
    silence = setTimeout(() => fail(new Error(`${browser} went silent at ${running}`)), ms);
  };

  const server = createServer(async (request, response) => {
    const path = request.url;
    const send = (type, body) => response.setHeader('Content-Type', `${type}; charset=utf-8`).end(body);
    if (path === '/') return send('text/html', `<!doctype html>${PAGES[place]}`);
    if (path === '/tests.js') return send('text/javascript', script);
    if (/^\/marbles\/\w+\.svg$/.test(path)) return send('text/plain', await readFile(`.${path}`).catch(String));
    if (path in routes) return routes[path](request, response);
    if (path !== '/report') return response.writeHead(404).end();

    const report = await json(request);
    running = report.running ?? running;
    results.passed.push(...report.passed);
    results.failures.push(...report.failures);
    expectReportWithin(silenceMs);
    response.end();
    if (report.done) finish(results);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  const { exited, close } = launch(browser, new URL(`http://127.0.0.1:${server.address().port}/`));
  exited.then((output) => fail(new Error(`${browser} exited at ${running}\n${output}`)));
  expectReportWithin(startMs);
  try {
    return await finished;
  } finally {
    await close();
    server.close().closeAllConnections();
    clearTimeout(silence);
  }
}

export function expectToPass({ passed, failures }, minTests: number) {
  if (failures.length > 0) throw new Error(failures.join('\n\n'));
  if (passed.length < minTests) throw new Error(`only ${passed.length} tests ran, and ${minTests} were expected`);
}
