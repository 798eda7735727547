// What the streams of particular packages do, beyond the endings that conformance.test.ts crosses them with.
import { EventEmitter } from 'node:events';
import { createReadStream, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PassThrough, pipeline, Readable, Writable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { Minipass } from 'minipass';
import readableStream2 from 'readable-stream-2';
import { concat, lastValueFrom, of, throwError } from 'rxjs';
import { collectBytes, fromBytes, inflateSafe } from 'rxjs-bytes';
import {
  fromFile,
  fromInputStream,
  fromOutputStream,
  tapOutputStream,
  throughStream,
  toFile,
  toInputStream,
  toOutputStream,
} from 'rxjs-bytes/node';
import streamx from 'streamx';
import * as tar from 'tar';
import { describe, expect, it } from 'vitest';
import { scratchFolder, slowWritable } from '../support/node.js';
import { bytes, noise, record, recordHolding, sleep, text } from '../support/streams.js';

const DATA = Buffer.alloc(300_000, noise(1001));
const failure = new Error('the failure');

it('keeps the old file when a bad CRC comes through readable-stream 2', async () => {
  const path = join(scratchFolder(), 'good');
  writeFileSync(path, 'old');
  const packed = gzipSync(DATA);
  packed[packed.length - 5] ^= 1;
  const through = throughStream(() => new readableStream2.PassThrough());
  await expect(toFile(fromBytes(packed).pipe(inflateSafe(), through), path)).rejects.toMatchObject({
    code: 'CHECKSUM',
  });
  expect(readFileSync(path, 'utf8')).toBe('old');
});

describe('tar', () => {
  function folderWithArchive() {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, 'a.bin'), DATA);
    mkdirSync(join(cwd, 'out'));
    tar.c({ cwd, file: join(cwd, 'a.tar'), sync: true, portable: true }, ['a.bin']);
    return { cwd, out: join(cwd, 'out'), archive: readFileSync(join(cwd, 'a.tar')) };
  }

  it('extracts from toOutputStream, and the files are there when it resolves', async () => {
    const { cwd, out, archive } = folderWithArchive();
    expect(await toOutputStream(fromFile(join(cwd, 'a.tar')), tar.x({ cwd: out }))).toBe(archive.length);
    expect(readFileSync(join(out, 'a.bin')).equals(DATA)).toBe(true);
  });

  it("rejects with the source's error, or with tar's own", async () => {
    const { out, archive } = folderWithArchive();
    const cut$ = concat(
      of(archive.subarray(0, 512)),
      throwError(() => failure),
    );
    await expect(toOutputStream(cut$, tar.t())).rejects.toBe(failure);
    await expect(toOutputStream(fromBytes(DATA), tar.x({ cwd: out, strict: true }))).rejects.toMatchObject({
      tarCode: expect.stringMatching(/^TAR_/),
    });
    expect(readdirSync(out)).toEqual([]);
    expect(Object.keys(failure)).toEqual([]);
  });

  it.each([
    ['fromInputStream', (pack) => fromInputStream(pack)],
    ['a pipe', (pack) => fromOutputStream((out) => pack().pipe(out))],
    ['a pipe in an async function', (pack) => fromOutputStream(async (out) => void pack().pipe(out))],
  ])('gives the whole archive through %s', async (_, read) => {
    const { cwd, archive } = folderWithArchive();
    expect(archive.equals(await collectBytes(read(() => tar.c({ cwd, portable: true }, ['a.bin']))))).toBe(true);
  });

  it.each([
    ['fromInputStream', (pack) => fromInputStream(pack)],
    ['a pipe', (pack) => fromOutputStream((out) => pack().pipe(out))],
  ])('gives the error for a missing file through %s', async (_, read) => {
    const log = await record(read(() => tar.c({ cwd: scratchFolder() }, ['missing']))).done;
    expect(log.ending).toBe('ENOENT');
  });

  it('gives archives that are piped one after the other', async () => {
    const { cwd, archive } = folderWithArchive();
    const both$ = fromOutputStream(async (out) => {
      for (let i = 0; i < 2; i++) {
        const pack = tar.c({ cwd, portable: true }, ['a.bin']);
        pack.pipe(out, { end: false });
        await pack.promise();
      }
    });
    expect(Buffer.concat([archive, archive]).equals(await collectBytes(both$))).toBe(true);
  });
});

describe('a minipass piped into fromOutputStream', () => {
  it.each([false, true])('gives its own error among others, and leaves `emit` as it was (async: %s)', async (async) => {
    const { emit } = EventEmitter.prototype;
    const streams = [new Minipass({ async }), new Minipass({ async })];
    const logs = streams.map((stream) => record(fromOutputStream((out) => stream.pipe(out))).done);
    if (async) await Promise.resolve();
    expect(EventEmitter.prototype.emit).toBe(emit);
    streams[0].end('a');
    streams[1].destroy(failure);
    expect(await Promise.all(logs)).toMatchObject([{ ending: 'complete', text: 'a' }, { error: failure }]);
  });

  it.each([
    ['used up', 'CLOSED', (stream) => stream.end('a')],
    ['destroyed', 'TRUNCATED', (stream) => stream.destroy()],
  ])('is no empty success for a second subscription once it is %s', async (_, code, spend) => {
    const stream = new Minipass();
    const bytes$ = fromOutputStream(async (out) => void stream.pipe(out));
    const first = record(bytes$);
    spend(stream);
    await first.done;
    expect((await record(bytes$).done).ending).toBe(code);
  });

  it('may be empty, or be unpiped and left open', async () => {
    const open = new Minipass();
    const bytes$ = fromOutputStream(async (out) => {
      new Minipass().end().pipe(out, { end: false });
      open.pipe(out);
      open.write('a');
      open.unpipe(out);
    });
    expect([text(await collectBytes(bytes$)), open.destroyed]).toEqual(['a', false]);
  });
});

describe('a target', () => {
  it.each([
    ['Writable', streamx.Writable],
    ['Duplex', streamx.Duplex],
  ])("that is streamx's %s has every chunk at the end, and its error is not missed", async (_, Stream) => {
    const small$ = fromBytes(DATA.subarray(0, 40_000), { chunkSize: 1000 });
    for (const method of ['write', 'writev']) {
      const seen = [];
      const target = new Stream({ [method]: (data, done) => setImmediate(() => done(void seen.push(data))) });
      await toOutputStream(small$, target, { end: false });
      expect(Buffer.concat(seen.flat()).equals(DATA.subarray(0, 40_000))).toBe(true);
    }
    let left = 40;
    const failsLast = new Stream({ write: (_, done) => setImmediate(() => done(--left ? null : failure)) });
    await expect(toOutputStream(small$, failsLast, { end: false })).rejects.toBe(failure);
  });

  it("that is streamx's Writable keeps its high water mark untouched", async () => {
    const target = new streamx.Writable({ write: (_, done) => setImmediate(done) });
    Object.defineProperty(target._writableState, 'highWaterMark', { writable: false });
    expect(await toOutputStream(fromBytes(DATA), target, { end: false })).toBe(DATA.length);
  });

  it.each([
    ['in object mode', (write) => new Writable({ objectMode: true, write: (data, _, done) => write(data, done) })],
    ['of streamx', (write) => new streamx.Writable({ write })],
  ])('%s is given a Buffer, and has it when end: false resolves', async (_, create) => {
    const seen = [];
    const target = create((data, done) => setImmediate(() => done(void seen.push(String(data)))));
    for (const word of ['hello', 'again']) await toOutputStream(fromBytes(word), target, { end: false });
    expect(seen).toEqual(['hello', 'again']);
  });

  it('of an older kind that fails just after `finish` is no success', async () => {
    const target = new readableStream2.PassThrough();
    target.on('finish', () => process.nextTick(() => process.nextTick(() => target.emit('error', failure))));
    await expect(toOutputStream(fromBytes('a'), target)).rejects.toBe(failure);
  });

  it.each([{}, { write() {}, end() {} }, new Readable(), new WritableStream(), 'a.txt', undefined])(
    'that cannot be served is a TypeError at the call (%#)',
    (target) => {
      expect(() => toOutputStream(of(), target)).toThrow(/^toOutputStream: the target must be/);
      expect(() => tapOutputStream(target)).toThrow(TypeError);
    },
  );
});

describe('fromInputStream', () => {
  it('does not take a stream for streamx because it has a property named `destroying`', async () => {
    const stream = Object.assign(new readableStream2.Readable({ read() {} }), { destroying: false });
    for (const chunk of ['ab', null]) stream.push(chunk);
    expect(text(await collectBytes(fromInputStream(stream)))).toBe('ab');
  });

  it.each([
    ['after', 'complete', [null]],
    ['without', 'TRUNCATED', []],
  ])('takes an `end` that is emitted by hand %s the real one as %s', async (_, ending, rest) => {
    const stream = new Readable({ read() {}, autoDestroy: false });
    const log = record(fromInputStream(stream));
    for (const chunk of ['ab', ...rest]) stream.push(chunk);
    stream.emit('end');
    expect(await log.done).toMatchObject({ text: 'ab', ending });
  });

  it("leaves the methods of Node's own streams alone", async () => {
    const [source, target] = [Readable.from([DATA]), slowWritable()];
    await toOutputStream(fromInputStream(source), target);
    expect([source, target].map((stream) => Object.hasOwn(stream, 'destroy'))).toEqual([false, false]);
  });

  it.each(['before', 'after'])("reads a stream that gets someone's readable listener %s", async (when) => {
    const stream = Readable.from([DATA, DATA], { objectMode: false });
    if (when === 'before') stream.on('readable', () => {});
    const log = recordHolding(fromInputStream(stream));
    if (when === 'after') stream.on('readable', () => {});
    await log.releaseToEnd();
    expect([log.ending, Buffer.concat([DATA, DATA]).equals(log.bytes)]).toEqual(['complete', true]);
  });

  it.each([Minipass, streamx.PassThrough, readableStream2.PassThrough])(
    'is TRUNCATED when the stream is destroyed (%#)',
    async (Stream) => {
      const stream = new Stream();
      stream.write(Buffer.from('abc'));
      const log = await record(fromInputStream(stream), () => setImmediate(() => stream.destroy())).done;
      expect([log.text, log.error]).toMatchObject(['abc', { code: 'TRUNCATED', offset: 3 }]);
    },
  );
});

describe('fromOutputStream', () => {
  it("ends `out` for a writer that keeps a drain listener of its own, and waits for a pipe's turn", async () => {
    const own$ = fromOutputStream(async (out) => void out.on('drain', () => {}).write('a'));
    const late$ = fromOutputStream(async (out) => {
      const stream = new PassThrough();
      stream.pipe(out, { end: false });
      void sleep(5).then(() => stream.end('b'));
    });
    expect(text(await collectBytes(concat(own$, late$)))).toBe('ab');
  });

  it('waits for a `pipeline` from an iterable or a web stream that is not awaited', async () => {
    async function* late() {
      await sleep(5);
      yield 'a';
    }
    const piped = (source) => fromOutputStream(async (out) => void pipeline(source, out, () => {}));
    expect(text(await collectBytes(concat(piped(late()), piped(new Blob(['b']).stream()))))).toBe('ab');
  });

  it('takes a piped stream that ended with no byte, and gives the error of one that had failed', async () => {
    const [empty, missing] = [Readable.from([]).resume(), createReadStream(join(scratchFolder(), 'missing'))];
    await new Promise((resolve) => missing.on('error', resolve));
    const logs = [empty, missing].map((stream) => record(fromOutputStream((out) => stream.pipe(out))).done);
    expect((await Promise.all(logs)).map((log) => log.ending)).toEqual(['complete', 'ENOENT']);
  });
});

it('takes an ArrayBuffer wherever it takes a chunk', async () => {
  const chunk = () => bytes('ab').slice().buffer;
  const [written, tapped] = [slowWritable(), slowWritable()];
  await toOutputStream(of(chunk()), written);
  const { stream, bytes$ } = tapOutputStream(tapped);
  await Promise.all([lastValueFrom(bytes$), stream.end(chunk())]);
  const sources = [
    fromInputStream(Readable.from([chunk()])),
    fromOutputStream((out) => out.end(chunk())),
    of(chunk()).pipe(throughStream(() => new PassThrough())),
  ];
  const results = [written.bytes, tapped.bytes, await buffer(toInputStream(of(chunk())))];
  results.push(...(await Promise.all(sources.map((source$) => collectBytes(source$)))));
  expect(results.map(text)).toEqual(Array(6).fill('ab'));
});
