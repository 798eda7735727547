import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { installWith } from '../support/projects.js';
import { shWith } from '../support/shell.js';
import { INVOICE, PDF_HASH, runReadmeJob, sha256 } from './jobs.js';

const BAD_CHECKSUM = INVOICE.with(-8, INVOICE.at(-8) ^ 1);

let project;
const bin = (name) => join(project, 'node_modules/.bin', name);
beforeAll(async () => {
  project = await installWith({ bun: '1.5.0', deno: '2.9.6', workerd: '1.20261211.1' });
});

describe.each([
  ['bun', ['--no-install']],
  ['deno', ['run', '--allow-read', '--allow-write']],
])('%s', (name, args) => {
  const run = (file) => {
    const sh = shWith({ DENO_DIR: join(project, '.deno'), DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' });
    return sh(project, bin(name), ...args, file);
  };

  it("runs the README's job", async () => {
    expect(await runReadmeJob(project, run)).toBe(PDF_HASH);
  });

  it('fails it on a bad checksum, and writes no file', async () => {
    await expect(runReadmeJob(project, run, BAD_CHECKSUM)).rejects.toThrow(/inflateSafe: /);
    expect(existsSync(join(project, 'invoice.pdf'))).toBe(false);
  });
});

describe('workerd', () => {
  const WORKER = `
    import { b64Between, fromReadableStream, inflateSafe, toReadableStream } from 'rxjs-bytes';
    export default {
      fetch(request) {
        const pdf$ = fromReadableStream(request.body).pipe(
          inflateSafe({ format: 'maybe-gzip' }),
          b64Between({ element: 'EmbeddedDocumentBinaryObject', where: { mimeCode: 'application/pdf' } }),
        );
        return new Response(toReadableStream(pdf$));
      },
    };`;
  const CONFIG = `
    using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (
      services = [(name = "main", worker = (
        modules = [(name = "worker", esModule = embed "worker.js")],
        compatibilityDate = "2025-01-01",
      ))],
      sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "main")],
    );`;

  it("runs the README's job from a request to a response, with no Node compatibility", async () => {
    await build({
      stdin: { contents: WORKER, resolveDir: project },
      bundle: true,
      format: 'esm',
      conditions: ['workerd', 'worker', 'browser'],
      outfile: join(project, 'worker.js'),
    });
    writeFileSync(join(project, 'config.capnp'), CONFIG);
    const server = spawn(bin('workerd'), ['serve', 'config.capnp', '--control-fd=3'], {
      cwd: project,
      stdio: ['ignore', 'inherit', 'inherit', 'pipe'],
    });
    onTestFinished(() => void server.kill());
    const [report] = await once(server.stdio[3], 'data', { signal: AbortSignal.timeout(60_000) });
    const response = await fetch(`http://127.0.0.1:${JSON.parse(report).port}`, { method: 'POST', body: INVOICE });
    expect(sha256(Buffer.from(await response.arrayBuffer()))).toBe(PDF_HASH);
  });
});
