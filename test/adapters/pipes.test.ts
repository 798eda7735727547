// How `fromOutputStream` tells a pipe, which it waits for, from a writer that listens for `drain` itself.
import { EventEmitter, once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PassThrough, pipeline, Readable } from 'node:stream';
import { Minipass } from 'minipass';
import readableStream4 from 'readable-stream-4';
import { fromInputStream, fromOutputStream } from 'rxjs-bytes/node';
import * as tar from 'tar';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { scratchFolder } from '../support/node.js';
import { noise, record, recordHolding, sleep } from '../support/streams.js';

const DATA = Buffer.alloc(300_000, noise(1001));

async function readSlowly(source$) {
  const log = recordHolding(source$);
  await log.releaseToEnd();
  return log;
}

async function expectWhole(produce, expected = DATA) {
  const { ending, bytes } = await readSlowly(fromOutputStream(produce));
  expect([ending, bytes.length, expected.equals(bytes)]).toEqual(['complete', expected.length, true]);
}

async function* late() {
  for (const half of [DATA.subarray(0, 150_000), DATA.subarray(150_000)]) yield sleep().then(() => half);
}

function ownWriter(name) {
  return {
    async [name](out) {
      let wake;
      out.on('drain', () => wake());
      for await (const chunk of late()) if (!out.write(chunk)) await new Promise((resolve) => (wake = resolve));
    },
  }[name];
}

describe.each([
  ['the usual stack traces', {}],
  ['a stackTraceLimit of 1', { stackTraceLimit: 1 }],
  ['a stackTraceLimit of 0', { stackTraceLimit: 0 }],
  ['a prepareStackTrace that gives other text', { prepareStackTrace: () => 'Error\n  in one place\n  in another' }],
  ['a prepareStackTrace that gives the frames', { prepareStackTrace: (_, frames) => frames }],
])('with %s', (_, settings) => {
  const withSettings = (produce) => async (out) => {
    const { stackTraceLimit, prepareStackTrace } = Error;
    Object.assign(Error, settings);
    try {
      return produce(out);
    } finally {
      Object.assign(Error, { stackTraceLimit, prepareStackTrace });
    }
  };

  it.each(['copy', 'pipe', 'pumpToNode'])('ends `out` for a function named %s that keeps a drain listener', (name) =>
    expectWhole(withSettings(ownWriter(name))),
  );

  it("waits for tar's pipe, and gives its error", async () => {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, 'a.bin'), DATA);
    const archive = tar.c({ cwd, portable: true, sync: true }, ['a.bin']).read();
    const pack = (file) => withSettings((out) => void tar.c({ cwd, portable: true }, [file]).pipe(out));
    await expectWhole(pack('a.bin'), archive);
    expect((await record(fromOutputStream(pack('missing'))).done).ending).toBe('ENOENT');
  });

  it.each([
    ['minipass', (out) => Readable.from(late()).pipe(new Minipass()).pipe(out)],
    [
      'an async minipass',
      (out) =>
        Readable.from(late())
          .pipe(new Minipass({ async: true }))
          .pipe(out),
    ],
    ["Node's pipeline from an iterable", (out) => pipeline(late(), out, () => {})],
    ["Node's pipeline from a web stream", (out) => pipeline(ReadableStream.from(late()), out, () => {})],
    ["readable-stream's pipeline from an iterable", (out) => readableStream4.pipeline(late(), out, () => {})],
  ])('waits for %s that is not awaited', (_, start) => expectWhole(withSettings((out) => void start(out))));

  it("changes no global for Node's own streams", async () => {
    const { emit } = EventEmitter.prototype;
    const [waiters, next] = [[() => {}], 0];
    const [w, i] = [waiters, next];
    const writers = [
      (out) => Readable.from(late()).pipe(out),
      (out) => pipeline(late(), out, () => {}),
      (out) => fromInputStream(new PassThrough().end(DATA)).forEach((chunk) => out.write(chunk)),
      (out) => out.on('drain', () => waiters[next]()).end(DATA),
      (out) => out.on('drain', () => w[i]()).end(DATA),
      (out) => out.write(DATA) || once(out, 'drain'),
      ownWriter('pipe'),
    ];
    for (const write of writers) {
      await expectWhole(
        withSettings((out) => {
          const result = write(out);
          expect(EventEmitter.prototype.emit).toBe(emit);
          return result;
        }),
      );
    }
  });
});

it("ends `out` and restores `emit` when a writer's listener only looks like that of minipass", async () => {
  const { emit } = EventEmitter.prototype;
  const [src, RESUME] = [{ resume() {} }, 'resume'];
  await expectWhole(async (out) => void out.on('drain', () => src[RESUME]()).write(DATA));
  await vi.waitFor(() => expect(EventEmitter.prototype.emit).toBe(emit));
});

it('finds an old minipass, whose pipes are not in an array', () => {
  const RESUME = Symbol('resume');
  class OldMinipass extends EventEmitter {
    emittedEnd = false;
    pipes = new Set();
    [RESUME] = () => this.emit('resume');
    pipe(out) {
      const ondrain = () => this[RESUME]();
      this.pipes.add({ ondrain });
      out.on('drain', ondrain);
      this[RESUME]();
      setImmediate(() => out.end(DATA));
    }
  }
  return expectWhole(async (out) => new OldMinipass().pipe(out));
});

it('warns once of writes that come after `out` was ended for the writer', async () => {
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  let kept;
  await record(fromOutputStream(async (out) => void (kept = out))).done;
  for (const chunk of ['a', 'b']) kept.write(chunk);
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/^fromOutputStream: .* are lost/)]]);
});

it('fails when a piped stream is destroyed between its last byte and its end, and nobody ends `out`', async () => {
  const source = new Readable({ read() {} });
  source.push('a');
  source.push('b');
  source.push(null);
  const log = await record(
    fromOutputStream((out) => source.pipe(out)),
    () => source.destroy(),
  ).done;
  expect([log.text[0], log.ending]).toEqual(['a', 'TRUNCATED']);
});
