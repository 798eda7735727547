import { once } from 'node:events';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createSecureServer } from 'node:http2';
import { join } from 'node:path';
import { documentedFiles } from '../../support/angularDocs.js';
import { sh } from '../../support/shell.js';
import { readJson } from './projects.js';

/** Builds `harness/` with the project's own Angular CLI. The project's `version.ts` holds what differs between versions. */
export async function buildHarness(run, project) {
  const folder = join(project, 'harness');
  cpSync('test/examples/angular/harness', folder, { recursive: true });
  for (const [name, code] of documentedFiles) writeFileSync(join(folder, name), code);
  const tools = Object.keys(readJson(project, 'package.json').devDependencies);
  const builder = `${tools.find((name) => name.includes('build'))}:application`;
  const options = {
    browser: 'main.ts',
    index: 'index.html',
    tsConfig: 'tsconfig.json',
    polyfills: ['zone.js'],
    outputPath: 'dist',
  };
  const harness = { projectType: 'application', root: '', architect: { build: { builder, options } } };
  writeFileSync(
    join(folder, 'angular.json'),
    JSON.stringify({ version: 1, cli: { analytics: false }, projects: { harness } }),
  );
  await run(folder, join(project, 'node_modules/.bin/ng'), 'build');
  return join(folder, 'dist/browser');
}

/** Serves the built harness from three origins, the last over HTTP/2. Other requests go to `site.answer`. */
export async function serveHarness(folder) {
  const handle = (request, response) => {
    const { pathname, search } = new URL(request.url, 'http://127.0.0.1');
    if (pathname === '/') {
      const scripts = [...(search.includes('zone') ? ['polyfills'] : []), 'main'];
      const tags = scripts.map((name) => `<script type="module" src="/${name}.js"></script>`);
      response.writeHead(200, { 'Content-Type': 'text/html' });
      response.end(`<!doctype html><link rel="icon" href="data:,"><app-root></app-root>${tags.join('')}`);
    } else if (/^\/[\w-]+\.js$/.test(pathname)) {
      response.writeHead(200, { 'Content-Type': 'text/javascript' }).end(readFileSync(join(folder, pathname)));
    } else site.answer(request, response);
  };
  await sh(
    folder,
    'openssl',
    ...'req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout key -out cert'.split(' '),
  );
  const tls = { key: readFileSync(join(folder, 'key')), cert: readFileSync(join(folder, 'cert')) };
  const servers = [createServer(handle), createServer(handle), createSecureServer(tls, handle)];
  await Promise.all(servers.map((server) => once(server.listen(0, '127.0.0.1'), 'listening')));
  const [first, second, secure] = servers.map((server) => `127.0.0.1:${server.address().port}`);
  const site = {
    origin: `http://${first}`,
    otherOrigin: `http://${second}`,
    http2Origin: `https://${secure}`,
    answer: undefined,
    close() {
      for (const server of servers) {
        server.close();
        server.closeAllConnections?.();
      }
    },
  };
  return site;
}
