import { fork } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readdirSync } from 'node:fs';
import { request } from 'node:http';
import { join, resolve } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { scratchFolder } from '../support/node.js';
import { installProject } from '../support/projects.js';
import { sh } from '../support/shell.js';

const REQUESTS = 1000;
const AT_A_TIME = 100;
const content = (id, size = 1 << 20) => Buffer.alloc(size, `${id} is in this file. `);

async function start(folder, adapter) {
  const files = scratchFolder();
  const execArgv = ['--expose-gc', '--require', resolve('test/examples/probe.cjs')];
  const app = fork(join(folder, 'dist/main.js'), {
    execArgv,
    silent: true,
    env: { ADAPTER: adapter, PORT: '0', FILES: files },
  });
  onTestFinished(() => void app.kill());
  const url = String((await once(app.stdout, 'data'))[0]).trim();
  let log = '';
  for (const stream of [app.stdout, app.stderr]) stream.on('data', (text) => (log += text));
  const open = (method, path) =>
    request(url + path, { method, agent: false, headers: { 'Content-Type': 'application/octet-stream' } }).on(
      'error',
      () => {},
    );
  const send = async (method, path, body) => {
    const [response] = await once(open(method, path).end(body), 'response');
    return { status: response.statusCode, body: await buffer(response) };
  };
  const probe = async () => (app.send('report'), (await once(app, 'message'))[0]);
  return { files, open, send, probe, log: () => log };
}

describe.each([
  ['11, as CommonJS', '11', 'commonjs'],
  ['12, as ESM', '12', 'module'],
])('NestJS %s', (_, version, type) => {
  let folder;
  beforeAll(async () => {
    folder = await installProject('nest', (manifest) => {
      manifest.type = type;
      for (const name of Object.keys(manifest.dependencies))
        if (name.startsWith('@nestjs/')) manifest.dependencies[name] = version;
      Object.assign(manifest.devDependencies, { vitest: '4', 'content-disposition': '1' });
    });
    await sh(folder, 'npm', 'run', 'build');
  });

  it('passes the NestJS suite with the packed library', async () => {
    for (const file of ['test/nest/nest.test.ts', 'test/support/streams.ts']) cpSync(file, join(folder, file));
    expect(await sh(folder, 'npx', 'vitest', 'run', '--testTimeout', '60000')).toMatch(/Tests.*\d+ passed/);
  });

  it.each(['express', 'fastify'])(
    'on %s, leaks nothing under load while a third of the clients leave',
    async (adapter) => {
      const { files, open, send, probe, log } = await start(folder, adapter);
      const upload = async (bytes) => JSON.parse((await send('POST', '/files', bytes)).body).id;
      const expectFile = async (id, bytes) => expect((await send('GET', `/files/${id}`)).body.equals(bytes)).toBe(true);
      // Larger than the sockets' buffers, so that a client that leaves does leave mid-way.
      const [largeId, smallId] = [await upload(content('large', 32 << 20)), await upload(content('small'))];
      expect((await send('GET', `/files/${crypto.randomUUID()}`)).status).toBe(404);
      const before = await probe();
      let stored = 2;

      const document = (n) => gzipSync(`<a><pdf>${content(n).toString('base64')}</pdf></a>`, { level: n % 2 });
      const leaveUpload = async (path, bytes) => {
        const client = open('POST', path);
        await new Promise((written) => client.write(bytes.subarray(0, bytes.length / 2), written));
        await new Promise((waited) => setTimeout(waited, bytes.length % 50));
        client.destroy();
      };
      const kinds = [
        () => expectFile(smallId, content('small')),
        async (n) => expectFile(await upload(content(n)), content(n), stored++),
        async (n) => expect((await send('POST', '/extract/pdf', document(n))).body.equals(content(n))).toBe(true),
      ];
      const leavers = [
        async () => {
          const client = open('GET', `/files/${largeId}`).end();
          await once(
            (await once(client, 'response'))[0].on('error', () => {}),
            'data',
          );
          client.destroy();
        },
        (n) => leaveUpload('/files', content(n, (1 << 20) + n)),
        (n) => leaveUpload('/extract/pdf', document(n)),
      ];
      let next = 0;
      const client = async () => {
        for (let n; (n = next++) < REQUESTS;) await (n % 3 === 0 ? leavers : kinds)[Math.floor(n / 3) % 3](n);
      };
      await Promise.all(Array.from({ length: AT_A_TIME }, client));

      const isClean = (after) =>
        after.descriptors <= before.descriptors &&
        after.listeners <= before.listeners &&
        after.liveResponses <= before.liveResponses + 1;
      await expect.poll(probe, { timeout: 20_000 }).toSatisfy(isClean);
      expect([(await probe()).problems, log(), readdirSync(files).length]).toEqual([[], '', stored]);
    },
  );
});
