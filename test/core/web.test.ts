import { gzip } from 'pako';
import { concat, NEVER, of, pipe, take, throwError } from 'rxjs';
import * as lib from 'rxjs-bytes';
import { expect, it, vi } from 'vitest';
import { bytes, noise, record, recordHolding, run, same, sleep, spy, text } from '../support/streams.js';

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
