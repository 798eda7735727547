import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { concat, from, map, Subject, throwError } from 'rxjs';
import { collectBytes, fromBytes } from 'rxjs-bytes';
import { spool, toFile } from 'rxjs-bytes/node';
import { expect, it, vi } from 'vitest';
import { cut } from '../fuzz/property.js';
import { scratchFolder, spyOnFiles } from '../support/node.js';
import { bytes, noise, record, sleep, spy } from '../support/streams.js';

const MiB = 1 << 20;
const DATA = Buffer.alloc(6 * MiB, noise(100_003));
const failure = new Error('failure');

it.each([[[65_536]], [[1, 700, 30]], [[5, 300_000, 200_000, 0, MiB, 262_143]]])(
  'toFile and spool keep the order of chunks of %j bytes',
  async (sizes) => {
    const chunks = cut(DATA, sizes);
    const paced$ = fromBytes(new Uint8Array(chunks.length), { chunkSize: 1 }).pipe(map((_, i) => chunks[i]));
    for (const source$ of [from(chunks), paced$]) {
      const path = `${scratchFolder()}/a`;
      expect([await toFile(source$, path), readFileSync(path).equals(DATA)]).toEqual([DATA.length, true]);
      const { bytes$, dispose } = spool(source$, { memoryBytes: 1001 });
      expect(DATA.equals(await collectBytes(bytes$))).toBe(true);
      await dispose();
    }
  },
);

it('spool gives at most 64 KiB at a time from its file', async () => {
  const { slice, dispose } = spool(fromBytes(DATA), { memoryBytes: 0 });
  await collectBytes(slice(DATA.length));
  const { values } = await record(slice(1, 400_000)).done;
  expect(values.map(({ length }) => length)).toEqual([...Array(6).fill(65_536), 6783]);
  await dispose();
});

it('toFile gathers small chunks into few writes', async () => {
  const [write] = await spyOnFiles('write');
  await toFile(fromBytes(DATA.subarray(0, MiB), { chunkSize: 100 }), `${scratchFolder()}/a`);
  expect(write.mock.calls.length).toBeLessThan(10);
});

it('toFile writes a lone chunk without waiting for more', async () => {
  const folder = scratchFolder();
  const source = new Subject();
  const done = toFile(source, `${folder}/a`);
  source.next(bytes('a'));
  await vi.waitFor(() => expect(readFileSync(`${folder}/${readdirSync(folder)[0]}`, 'utf8')).toBe('a'));
  source.complete();
  expect(await done).toBe(1);
});

it('toFile keeps its source within 2 MiB of a slow disk', async () => {
  const source = spy(fromBytes(DATA));
  const [mock, write] = await spyOnFiles('write');
  let [written, most] = [0, 0];
  mock.mockImplementation(async function (...args) {
    await sleep(2);
    most = Math.max(most, source.bytes - written);
    const result = await write.apply(this, args);
    written += result.bytesWritten;
    return result;
  });
  await toFile(source, `${scratchFolder()}/a`);
  expect(written).toBe(DATA.length);
  expect(most).toBeLessThanOrEqual(2 * MiB);
});

it.each(['datasync', 'sync'])('toFile leaves the old file when one %s fails', async (method) => {
  const folder = scratchFolder();
  writeFileSync(`${folder}/a`, 'old');
  (await spyOnFiles(method))[0].mockRejectedValueOnce(failure);
  await expect(toFile(fromBytes(DATA), `${folder}/a`)).rejects.toBe(failure);
  expect([readdirSync(folder), readFileSync(`${folder}/a`, 'utf8')]).toEqual([['a'], 'old']);
});

it('toFile leaves the old file after an abort during the last sync, which sees every byte', async () => {
  const folder = scratchFolder();
  writeFileSync(`${folder}/a`, 'old');
  const controller = new AbortController();
  (await spyOnFiles('sync'))[0].mockImplementation(async function () {
    controller.abort((await this.stat()).size);
  });
  await expect(toFile(fromBytes(DATA), `${folder}/a`, { signal: controller.signal })).rejects.toBe(DATA.length);
  expect([readdirSync(folder), readFileSync(`${folder}/a`, 'utf8')]).toEqual([['a'], 'old']);
});

it.runIf(process.platform !== 'win32')('toFile gives a named pipe the bytes before a source error', async () => {
  const path = `${scratchFolder()}/pipe`;
  execFileSync('mkfifo', [path]);
  const source$ = concat(
    fromBytes(DATA),
    throwError(() => failure),
  );
  const [error, received] = await Promise.all([toFile(source$, path).catch((error) => error), readFile(path)]);
  expect([error, received.equals(DATA)]).toEqual([failure, true]);
});

it.runIf(process.platform !== 'win32')('toFile can be aborted while a named pipe waits for a reader', async () => {
  const path = `${scratchFolder()}/pipe`;
  execFileSync('mkfifo', [path]);
  const controller = new AbortController();
  const writing = toFile(fromBytes(DATA), path, { signal: controller.signal });
  // By then the opening has begun.
  await Promise.resolve();
  controller.abort(failure);
  await expect(writing).rejects.toBe(failure);
  expect(await readFile(path, 'utf8')).toBe('');
});
