import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { concat, NEVER, of, Subject, take, throwError } from 'rxjs';
import { collectBytes, fromBytes } from 'rxjs-bytes';
import { fromFile, spool, toFile } from 'rxjs-bytes/node';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { openDescriptors, scratchFolder } from '../support/node.js';
import { bytes, noise, record, recordHolding, same, sleep, spy, text } from '../support/streams.js';

const DATA = noise(700_000);
const failure = new Error('failure');
const failing$ = concat(
  fromBytes(DATA),
  throwError(() => failure),
);
const endless$ = concat(fromBytes(DATA), NEVER);

/** As on a disk that fills up: one short write, then an error. */
async function fillDisk() {
  const file = await open(import.meta.filename);
  const prototype = Object.getPrototypeOf(file);
  await file.close();
  const { write } = prototype;
  const mock = vi.spyOn(prototype, 'write').mockRejectedValue(failure);
  mock.mockImplementationOnce(function (buffer, offset, _, position) {
    return write.call(this, buffer, offset, 1, position);
  });
  onTestFinished(() => mock.mockRestore());
}

it('fromFile reads a range, and closes the file on unsubscribing', async () => {
  const file = `${scratchFolder()}/a`;
  writeFileSync(file, 'abcdef');
  expect((await record(fromFile(file, { start: 1, end: 3, chunkSize: 2 })).done).texts).toEqual(['bc', 'd']);
  expect((await record(fromFile(`${file}-missing`)).done).ending).toBe('ENOENT');
  const before = openDescriptors();
  for (let i = 0; i < 5; i++) await record(fromFile(file, { chunkSize: 1 }).pipe(take(1))).done;
  await vi.waitFor(() => expect(openDescriptors()).toBeLessThanOrEqual(before));
});

describe('toFile', () => {
  it('can rewrite the file that it reads, through a link, and keeps the mode', async () => {
    const folder = scratchFolder();
    symlinkSync('real', `${folder}/link`);
    expect(await toFile(fromBytes(DATA), `${folder}/link`)).toBe(DATA.length);
    chmodSync(`${folder}/real`, 0o660);
    await toFile(fromFile(`${folder}/link`, { start: 1 }), `${folder}/link`);
    expect(same(readFileSync(`${folder}/real`), DATA.subarray(1))).toBe(true);
    expect([
      lstatSync(`${folder}/link`).isSymbolicLink(),
      statSync(`${folder}/real`).mode & 0o777,
      readdirSync(folder),
    ]).toEqual([true, 0o660, ['link', 'real']]);
  });

  it('misses nothing of a hot source, and writes an empty file', async () => {
    const file = `${scratchFolder()}/a`;
    const source = new Subject();
    const written = toFile(source, file);
    source.next(bytes('a'));
    source.complete();
    expect([await written, readFileSync(file, 'utf8'), await toFile(of(), file), readFileSync(file, 'utf8')]).toEqual([
      1,
      'a',
      0,
      '',
    ]);
  });

  it.each([
    ['a source error', (file) => toFile(failing$, file)],
    [
      'an error before any byte',
      (file) =>
        toFile(
          throwError(() => failure),
          file,
        ),
    ],
    ['a write that fails', (file) => fillDisk().then(() => toFile(fromBytes(DATA), file))],
    ['an aborted signal', (file) => toFile(endless$, file, { signal: AbortSignal.abort(failure) })],
    [
      'an abort half-way',
      (file) => {
        const controller = new AbortController();
        setTimeout(() => controller.abort(failure), 10);
        return toFile(endless$, file, { signal: controller.signal });
      },
    ],
  ])('leaves the old file and no other after %s', async (_, attempt) => {
    const folder = scratchFolder();
    writeFileSync(`${folder}/a`, 'old');
    const before = openDescriptors();
    await expect(attempt(`${folder}/a`)).rejects.toBe(failure);
    expect([readdirSync(folder), readFileSync(`${folder}/a`, 'utf8')]).toEqual([['a'], 'old']);
    expect(openDescriptors()).toBeLessThanOrEqual(before);
  });

  it('rejects for a missing folder, and for a folder as the target', async () => {
    const folder = scratchFolder();
    await expect(toFile(endless$, `${folder}/no/a`)).rejects.toMatchObject({ code: 'ENOENT' });
    await expect(toFile(endless$, folder)).rejects.toMatchObject({ code: 'EISDIR' });
  });
});

describe('spool', () => {
  it.each([0, 100_001, Infinity])('reads once and serves many, with memoryBytes %d', async (memoryBytes) => {
    const source = spy(fromBytes(DATA, { chunkSize: 30_000 }));
    const before = openDescriptors();
    const { bytes$, slice, dispose } = spool(source, { memoryBytes, dir: scratchFolder() });
    const stalled = recordHolding(bytes$);
    const ranges = [
      [0, undefined],
      [65_535, 131_073],
      [100_000, 100_002],
      [5, 5],
      [699_999, 800_000],
      [800_000, undefined],
    ];
    const parts = await Promise.all(ranges.map((range) => collectBytes(slice(...range))));
    expect(parts.map((part, i) => same(part, DATA.subarray(...ranges[i])))).not.toContain(false);
    expect([same(await collectBytes(bytes$), DATA), source.opened, stalled.values.length]).toEqual([true, 1, 1]);

    await dispose();
    await stalled.releaseToEnd();
    expect([stalled.ending, (await record(bytes$).done).ending]).toEqual(['CLOSED', 'CLOSED']);
    expect(openDescriptors()).toBeLessThanOrEqual(before);
  });

  it('lets readers follow a live source, and unsubscribes when disposed of', async () => {
    const source = new Subject();
    const spooled = spool(source);
    const log = record(spooled.bytes$);
    source.next(bytes('ab'));
    expect(text(await collectBytes(spooled.slice(1, 2)))).toBe('b');
    await sleep();
    await spooled.dispose();
    expect([(await log.done).text, log.ending, source.observed]).toEqual(['ab', 'CLOSED', false]);
  });

  it('pauses the source for the disk', async () => {
    const source = spy(fromBytes(new Uint8Array(20 << 20)));
    const spooled = spool(source, { memoryBytes: 0 });
    expect(source.bytes).toBeLessThanOrEqual(2 << 20);
    await spooled.dispose();
  });

  it.each([
    ['a source error', async () => [failing$, {}], DATA.length, 'Error'],
    ['its limit', async () => [endless$, { maxBytes: 5000 }], 5000, 'LIMIT'],
    ['a write that fails', () => fillDisk().then(() => [endless$, {}]), 1000, 'Error'],
    ['an abort', async () => [endless$, { signal: AbortSignal.abort(failure) }], 0, 'Error'],
  ])('gives the good bytes and leaves no file after %s', async (_, arrange, good, ending) => {
    const dir = scratchFolder();
    const [source$, options] = await arrange();
    const source = spy(source$);
    const spooled = spool(source, { memoryBytes: 1000, dir, ...options });
    const log = await record(spooled.bytes$).done;
    expect([same(log.bytes, DATA.subarray(0, good)), log.ending, source.closed]).toEqual([true, ending, 1]);
    await spooled.dispose();
    expect(readdirSync(dir)).toEqual([]);
  });
});
