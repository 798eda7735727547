import { execFileSync } from 'node:child_process';
import { appendFileSync, createReadStream, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { take } from 'rxjs';
import { collectBytes } from 'rxjs-bytes';
import { fromFile } from 'rxjs-bytes/node';
import { beforeEach, expect, it, onTestFinished, vi } from 'vitest';
import { scratchFolder } from '../support/node.js';
import { noise, record, recordHolding, sleep } from '../support/streams.js';

/** What the source asks of the system. Reads fail once `failFrom` bytes have been read. */
const disk = vi.hoisted(() => ({ asked: [], read: 0, pending: 0, opened: 0, open: new Set(), failFrom: Infinity }));
const failure = vi.hoisted(() => Object.assign(new Error('the disk failed'), { code: 'EIO' }));

vi.mock('node:fs', async (original) => {
  const fs = await original();
  const readv = (descriptor, arrays, position, done) => {
    disk.asked.push(arrays.reduce((sum, { length }) => sum + length, 0));
    if (disk.read >= disk.failFrom) return process.nextTick(done, failure);
    disk.pending++;
    fs.readv(descriptor, arrays, position, (error, count) => {
      disk.pending--;
      disk.read += count;
      done(error, count);
    });
  };
  return {
    ...fs,
    readv,
    read: (descriptor, array, _, __, position, done) => readv(descriptor, [array], position, done),
    open: (path, flags, done) =>
      fs.open(path, flags, (error, descriptor) => {
        if (!error) disk.open.add(descriptor);
        disk.opened++;
        done(error, descriptor);
      }),
    close(descriptor, done) {
      if (disk.pending > 0) throw new Error('closed during a read');
      fs.close(descriptor, (error) => {
        disk.open.delete(descriptor);
        done(error);
      });
    },
  };
});

beforeEach(() => void Object.assign(disk, { asked: [], read: 0, opened: 0, failFrom: Infinity }));

const CHUNK = 65_536;
const MiB = 1 << 20;
const DATA = Buffer.alloc(5 * MiB + 123, noise(100_003));

function fileOf(content) {
  const path = `${scratchFolder()}/file`;
  writeFileSync(path, content);
  return path;
}

async function step(log, count) {
  while (log.values.length < count) {
    log.release();
    await sleep();
  }
}

/** A read that follows another starts in the same turn, so two quiet turns mean that no more will come. */
async function atRest() {
  for (let quiet = 0; quiet < 2; await sleep()) quiet = disk.pending > 0 ? 0 : quiet + 1;
}

it.each([
  {},
  { start: 7 },
  { end: 3 * CHUNK - 1 },
  { start: 1, end: 2 * MiB },
  { start: 5 * MiB, end: 9 * MiB },
  { start: 9 * MiB },
  { start: 0, end: 0 },
  { end: 300_000, chunkSize: 999 },
  { chunkSize: 3 * MiB },
])('cuts the file as createReadStream does, into chunks with memory of their own: %o', async (options) => {
  const path = fileOf(DATA);
  const expected = await createReadStream(path, { ...options, highWaterMark: options.chunkSize }).toArray();
  const { values, ending } = await record(fromFile(path, options)).done;
  expect([ending, disk.open.size]).toEqual(['complete', 0]);
  expect(values.map((chunk) => chunk.buffer.byteLength)).toEqual(expected.map((chunk) => chunk.length));
  expect(values.every((chunk, i) => chunk.constructor === Uint8Array && expected[i].equals(chunk))).toBe(true);
});

it('asks for no more than a chunk at a time of a small file', async () => {
  expect((await record(fromFile(fileOf('abc'))).done).texts).toEqual(['abc']);
  expect(disk.asked).toEqual([CHUNK, CHUNK]);
});

it('reads ahead, but no more than 1 MiB, and emits nothing while held', async () => {
  const log = recordHolding(fromFile(fileOf(DATA)));
  let most = 0;
  for (let count = 1; count <= 30; count++) {
    await step(log, count);
    await atRest();
    expect(log.values.length).toBe(count);
    most = Math.max(most, disk.read - count * CHUNK);
  }
  expect(most).toBeGreaterThan(4 * CHUNK);
  expect(most).toBeLessThanOrEqual(MiB);
  await log.releaseToEnd();
  expect(DATA.equals(log.bytes)).toBe(true);
});

it('lets the event loop turn between any two chunks', async () => {
  let turned = true;
  const seen = [];
  await fromFile(fileOf(DATA)).forEach(() => {
    seen.push(turned);
    turned = false;
    setImmediate(() => (turned = true));
  });
  expect(seen).toEqual(Array(81).fill(true));
});

it('goes on under fake timers', async () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  expect(DATA.equals(await collectBytes(fromFile(fileOf(DATA))))).toBe(true);
});

it.each([3 * CHUNK, 4 * CHUNK + 5])(
  'sees a file of %d bytes grow after reading ahead has met its end',
  async (size) => {
    const path = fileOf(DATA.subarray(0, size));
    const log = recordHolding(fromFile(path));
    await step(log, 3);
    await vi.waitFor(() => expect([disk.asked.length, disk.pending]).toEqual([3, 0]));
    appendFileSync(path, DATA.subarray(size));
    await log.releaseToEnd();
    expect(DATA.equals(log.bytes)).toBe(true);
  },
);

it('gives every byte that was read before an error, then that error, with the file closed', async () => {
  disk.failFrom = MiB;
  const log = recordHolding(fromFile(fileOf(DATA)));
  await log.releaseToEnd();
  expect([log.error, disk.open.size]).toEqual([failure, 0]);
  expect(DATA.subarray(0, disk.read).equals(log.bytes)).toBe(true);
});

it('fails for a folder, and closes it', async () => {
  expect([(await record(fromFile(scratchFolder())).done).ending, disk.open.size]).toEqual(['EISDIR', 0]);
});

it.each([0, 1, 16, 20])('closes the file and reads no more on unsubscribing after %d chunks', async (count) => {
  const log = record(fromFile(fileOf(DATA)).pipe(take(count || Infinity)));
  if (count === 0) log.subscription.unsubscribe();
  else await log.done;
  const reads = disk.asked.length;
  await vi.waitFor(() => expect([disk.opened, disk.open.size]).toEqual([1, 0]), { interval: 1 });
  await atRest();
  expect(disk.asked.length).toBe(reads);
});

it('closes the file on unsubscribing while held', async () => {
  const log = recordHolding(fromFile(fileOf(DATA)));
  await step(log, 5);
  expect(disk.open.size).toBe(1);
  log.subscription.unsubscribe();
  await vi.waitFor(() => expect(disk.open.size).toBe(0));
});

it.runIf(process.platform !== 'win32')('gives what a named pipe has as it comes, and takes no more', async () => {
  const path = `${scratchFolder()}/pipe`;
  execFileSync('mkfifo', [path]);
  const writer = await open(path, 'r+');
  onTestFinished(() => writer.close());
  await writer.write('abcdefgh');
  expect((await record(fromFile(path, { chunkSize: 2 }).pipe(take(2))).done).texts).toEqual(['ab', 'cd']);
  await vi.waitFor(() => expect(disk.open.size).toBe(0));

  const log = record(fromFile(path));
  await vi.waitFor(() => expect(log.texts).toEqual(['efgh']));
  await writer.write('i');
  await writer.close();
  expect((await log.done).texts).toEqual(['efgh', 'i']);
});

it.runIf(existsSync('/dev/zero'))('reads a device a chunk at a time, up to `end`', async () => {
  expect((await collectBytes(fromFile('/dev/zero', { end: 3 * CHUNK }))).length).toBe(3 * CHUNK + 1);
  expect(disk.asked).toEqual([CHUNK, CHUNK, CHUNK, 1]);
});

it.runIf(existsSync('/proc/self/limits')).each([7, CHUNK])(
  'reads a file that gives its size as 0, in chunks of %d',
  async (chunkSize) => {
    const log = await record(fromFile('/proc/self/limits', { chunkSize })).done;
    expect(log.text).toBe(readFileSync('/proc/self/limits', 'utf8'));
  },
);
