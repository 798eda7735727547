import { gzip } from 'pako';
import { concat, defer, NEVER, of, pipe, take, throwError } from 'rxjs';
import * as lib from 'rxjs-bytes';
import { expect, it, vi } from 'vitest';
import { bytes, join, noise, record, recordHolding, run, same, sleep, spy, text } from '../support/streams.js';

it('fromReadableStream cancels a silent stream at once', async () => {
  const cancel = vi.fn();
  const stream = new ReadableStream({ start: (controller) => controller.enqueue(bytes('a')), cancel });
  await record(lib.fromReadableStream(stream).pipe(take(1))).done;
  expect([cancel.mock.calls.length, stream.locked]).toEqual([1, false]);
});

it('fromReadableStream refuses a used-up stream, and can leave one open', async () => {
  const stream = lib.toReadableStream(lib.fromBytes('abc', { chunkSize: 1 }));
  expect((await record(lib.fromReadableStream(stream, { cancel: false }).pipe(take(1))).done).text).toBe('a');
  expect((await record(lib.fromReadableStream(stream)).done).text).toBe('bc');
  expect((await record(lib.fromReadableStream(stream)).done).ending).toBe('CLOSED');
});

it('toReadableStream is lazy, and may be cancelled inside its first read', async () => {
  const source = spy(lib.fromBytes('abc', { chunkSize: 1 }));
  const reader = lib.toReadableStream(source).getReader();
  await sleep();
  expect(source.opened).toBe(0);
  await Promise.all([reader.read(), reader.cancel()]);
  expect([source.opened, source.closed]).toEqual([1, 1]);
});

it('a Response and a Blob take and give the bytes', async () => {
  const data = noise(300_000);
  const blob = await new Response(lib.toReadableStream(lib.fromBytes(data))).blob();
  expect(same(await lib.collectBytes(lib.fromBlob(blob)), data)).toBe(true);
  expect(text(await lib.collectBytes(lib.fromFetchBytes('data:,hello')))).toBe('hello');
});

it('fromBlob gives a Blob of 100 MiB in chunks of at most 1 MiB', async () => {
  // Each word holds its own index, so a chunk from the wrong place shows.
  const words = new Uint32Array((100 << 18) + 1);
  for (let i = 0; i < words.length; i++) words[i] = i;
  const log = recordHolding(lib.fromBlob(new Blob([words])));
  await log.releaseToEnd();
  expect(Math.max(...log.values.map((chunk) => chunk.length))).toBeLessThanOrEqual(1 << 20);
  const received = new Uint32Array(log.bytes.buffer);
  let right = 0;
  while (received[right] === right) right++;
  expect([right, received.length, log.ending]).toEqual([words.length, words.length, 'complete']);
});

it('toWritableStream closes, stays open or aborts, and lets go of the lock', async () => {
  const sink = { close: vi.fn(), abort: vi.fn() };
  const open = new WritableStream(sink, { highWaterMark: 0 });
  expect(await lib.toWritableStream(of(bytes('a'), bytes('b')), open, { end: false })).toBe(2);
  expect(sink.close).not.toHaveBeenCalled();
  await lib.toWritableStream(of(bytes('c')), open);
  expect([sink.close.mock.calls.length, open.locked]).toEqual([1, false]);

  await expect(
    lib.toWritableStream(
      throwError(() => 'bad'),
      new WritableStream(sink),
    ),
  ).rejects.toBe('bad');
  await vi.waitFor(() => expect(sink.abort).toHaveBeenCalledWith('bad'));
});

it('toWritableStream unsubscribes when the target fails', async () => {
  const source = spy(concat(of(bytes('a')), NEVER));
  await expect(lib.toWritableStream(source, new WritableStream({ write: () => Promise.reject('full') }))).rejects.toBe(
    'full',
  );
  expect(source.closed).toBe(1);
});

it("throughWeb runs the platform's own transforms, and passes their errors", async () => {
  const gunzip = lib.throughWeb(() => new DecompressionStream('gzip'));
  expect((await run(pipe(lib.deflate(), gunzip), 'hello').done).text).toBe('hello');
  expect(
    (
      await run(
        pipe(
          lib.throughWeb(() => new CompressionStream('deflate')),
          lib.inflateSafe(),
        ),
        'hello',
      ).done
    ).text,
  ).toBe('hello');
  expect((await run(gunzip, gzip('hello').subarray(0, 12)).done).error).toBeInstanceOf(Error);
});

it('throughWeb emits what its stream still holds before a source error', async () => {
  const twice = () =>
    new TransformStream({
      transform: (chunk, controller) => void [chunk, chunk].map((part) => controller.enqueue(part)),
    });
  const log = recordHolding(
    concat(
      of(bytes('a')),
      throwError(() => 'bad'),
    ).pipe(lib.throughWeb(twice)),
  );
  while (log.ending === 'open') await sleep(10).then(log.release);
  expect([log.text, log.error]).toEqual(['aa', 'bad']);
});

it('fromReadableStream with cancel: false loses no chunk to a read that was under way', async () => {
  const stream = new ReadableStream({
    start: (controller) => void [[...'123'].map((digit) => controller.enqueue(bytes(digit))), controller.close()],
  });
  const log = await new Promise((resolve) =>
    record(lib.fromReadableStream(stream, { cancel: false }), (_, seen) => resolve(seen)),
  );
  log.subscription.unsubscribe();
  expect([log.text, (await record(lib.fromReadableStream(stream)).done).text]).toEqual(['1', '23']);
});

it.each([true, false])('throughWeb gives all of a whole gzip before a source error (held: %s)', async (held) => {
  const data = bytes('line of a log\n'.repeat(30_000));
  const output$ = concat(
    lib.fromBytes(gzip(data)),
    throwError(() => 'bad'),
  ).pipe(lib.throughWeb(() => new DecompressionStream('gzip')));
  const log = held ? recordHolding(output$) : record(output$);
  await (held ? log.releaseToEnd() : log.done);
  expect([log.bytes.length, log.error]).toEqual([data.length, 'bad']);
});

it('throughWeb reads at most 2 MiB into a CompressionStream whose output is held', async () => {
  const source = spy(lib.fromBytes(join(Array(256).fill(noise(65_536)))));
  const log = recordHolding(source.pipe(lib.throughWeb(() => new CompressionStream('gzip'))));
  await vi.waitFor(() => expect(log.values.length).toBe(1), 30_000);
  for (let before; before !== source.bytes; await sleep(50)) before = source.bytes;
  expect(source.bytes).toBeLessThanOrEqual(2 << 20);
  log.subscription.unsubscribe();
});

it('the web adapters take an ArrayBuffer wherever they take a chunk', async () => {
  const chunk$ = defer(() => of(bytes('ab').slice().buffer));
  const written = [];
  await lib.toWritableStream(chunk$, new WritableStream({ write: (chunk) => void written.push(chunk) }));
  const stream = new ReadableStream({ pull: (controller) => chunk$.forEach((chunk) => controller.enqueue(chunk)) });
  const blob = await lib.collectBlob(chunk$, { type: 'text/plain' });
  expect([
    text(written[0]),
    await new Response(lib.toReadableStream(chunk$)).text(),
    (await record(lib.fromReadableStream(stream).pipe(take(1))).done).text,
    (await record(chunk$.pipe(lib.throughWeb(() => new TransformStream()))).done).text,
    await blob.text(),
    blob.type,
  ]).toEqual([...Array(5).fill('ab'), 'text/plain']);
});
