import { once } from 'node:events';
import { PassThrough, Readable, Writable } from 'node:stream';
import { text as readText } from 'node:stream/consumers';
import { finished, pipeline } from 'node:stream/promises';
import archiver from 'archiver';
import PDFDocument from 'pdfkit';
import { asyncScheduler, take } from 'rxjs';
import { fromOutputStream, outputStreamToInputStream, tapOutputStream } from 'rxjs-bytes/node';
import { describe, expect, it, vi } from 'vitest';
import { slowWritable } from '../support/node.js';
import { noise, record, recordHolding, sleep } from '../support/streams.js';

const failure = new Error('failure');
const write = (stream, chunk) =>
  new Promise((resolve, reject) => stream.write(chunk, (error) => (error ? reject(error) : resolve())));

describe('fromOutputStream', () => {
  it('emits the PDF that PDFKit writes', async () => {
    const draw = (out) => {
      const pdf = new PDFDocument({ info: { CreationDate: new Date(0) } });
      pdf.pipe(out);
      for (let page = 0; page < 30; page++) pdf.addPage().text(`Page ${page}`);
      pdf.end();
    };
    const direct = slowWritable();
    draw(direct);
    await finished(direct);
    const log = await record(fromOutputStream(draw)).done;
    expect([log.text.slice(0, 5), direct.bytes.equals(log.bytes), log.ending]).toEqual(['%PDF-', true, 'complete']);
  });

  it('emits the archive that archiver writes, to a slow reader', async () => {
    const content = Buffer.from(noise(500_000));
    const log = recordHolding(
      fromOutputStream(async (out) => {
        const archive = archiver('tar');
        archive.pipe(out);
        await archive.append(content, { name: 'a.bin' }).finalize();
      }),
    );
    await log.releaseToEnd();
    expect([log.text.slice(0, 5), content.equals(log.bytes.subarray(512, 500_512)), log.ending]).toEqual([
      'a.bin',
      true,
      'complete',
    ]);
  });

  it.each([
    ['an async producer that does not end it', async (out) => void out.write('ab'), 'complete'],
    ['a later end', (out) => void setTimeout(() => out.end('ab')), 'complete'],
    ['a pipe that outlives the promise', async (out) => void Readable.from(['a', 'b']).pipe(out), 'complete'],
    [
      'a pipe that does not end it',
      async (out) => void Readable.from(['a', 'b']).pipe(out, { end: false }),
      'complete',
    ],
    ['a pipeline', (out) => pipeline(Readable.from(['a', 'b']), out), 'complete'],
    [
      'a throw',
      (out) => {
        out.write('a');
        out.write('b');
        throw 'thrown';
      },
      'thrown',
    ],
    ['a rejection after the end', (out) => sleep(5, out.end('ab')).then(() => Promise.reject('late')), 'late'],
    ['a close before the end', (out) => void out.write('ab', () => out.destroy()), 'TRUNCATED'],
  ])('with %s', async (_, produce, ending) => {
    const log = recordHolding(fromOutputStream(produce));
    await log.releaseToEnd();
    expect([log.text, log.ending]).toEqual(['ab', ending]);
  });

  it('copies, so that a writer may reuse its buffer at once', async () => {
    const reused = Buffer.alloc(1);
    const log = recordHolding(
      fromOutputStream((out) => {
        for (const letter of 'abc') out.write(reused.fill(letter));
        out.end(reused.fill('d'));
        reused.fill('x');
      }),
    );
    await log.releaseToEnd();
    expect(log.text).toBe('abcd');
  });

  it('fails with OVERFLOW when the writer ignores the pace', async () => {
    const flood = (out) => {
      for (let i = 0; i < 100; i++) out.write(Buffer.alloc(10_000));
    };
    expect((await recordHolding(fromOutputStream(flood, { maxBufferBytes: 200_000 })).done).error).toMatchObject({
      code: 'OVERFLOW',
      operator: 'fromOutputStream',
    });
  });

  it('wakes a writer that waits for drain when unsubscribed', async () => {
    let outcome;
    const log = recordHolding(
      fromOutputStream(
        (out) => (out.write(Buffer.alloc(100_000)), once(out, 'drain').catch((error) => (outcome = error.code))),
      ),
    );
    log.subscription.unsubscribe();
    await vi.waitFor(() => expect(outcome).toBe('CLOSED'));
  });

  it('reads a Duplex, and refuses a bare Writable', async () => {
    expect((await record(fromOutputStream(new PassThrough().end('ab')).pipe(take(1))).done).text).toBe('ab');
    expect(() => fromOutputStream(new Writable())).toThrow('tapOutputStream');
  });
});

describe('outputStreamToInputStream', () => {
  it('reads while the writer writes, and gives the result after the close', async () => {
    const events = [];
    const out = outputStreamToInputStream(
      (input) => (events.push('start'), readText(input).finally(() => events.push('read'))),
      { afterClose: () => events.push('afterClose') },
    );
    await expect(out.getResult()).rejects.toThrow('close()');
    expect(events).toEqual([]);
    out.write('ab');
    await Promise.all([out.close(), out.close()]);
    expect([events, await out.getResult()]).toEqual([['start', 'read', 'afterClose'], 'ab']);
  });

  it('holds the writer at pipeSize, and frees it when doRead returns early', async () => {
    let stop;
    const out = outputStreamToInputStream(() => new Promise((resolve) => (stop = resolve)), { pipeSize: 4 });
    const written = write(out, 'abcdefgh');
    expect(await Promise.race([written, sleep(10).then(() => 'held')])).toBe('held');
    stop('early');
    await written;
    await write(out, Buffer.alloc(100_000));
    expect(await out.end().getResult()).toBe('early');
  });

  it('fails the next write, the close and the result with what doRead threw', async () => {
    const out = outputStreamToInputStream(async (input) => {
      await once(input, 'data');
      throw failure;
    });
    await write(out, 'a');
    await sleep();
    for (const outcome of [() => write(out, 'b'), () => out.close(), () => out.getResult()])
      await expect(outcome()).rejects.toBe(failure);
  });

  it('times out, with or without joinOnClose', async () => {
    for (const joinOnClose of [true, false]) {
      const out = outputStreamToInputStream(() => new Promise(() => {}), { joinOnClose });
      await expect(out.close({ timeout: 5 })).rejects.toMatchObject({ code: 'TIMEOUT' });
      await expect(out.getResult()).rejects.toMatchObject({ code: 'TIMEOUT' });
    }
  });

  it('closes without waiting when joinOnClose is false', async () => {
    let stop;
    const out = outputStreamToInputStream(
      (input) => new Promise((resolve) => (stop = resolve)).then(() => readText(input)),
      { joinOnClose: false },
    );
    out.write('a');
    await out.close();
    stop();
    expect(await out.getResult()).toBe('a');
  });

  it('starts at once, or on a scheduler', async () => {
    const doRead = vi.fn();
    outputStreamToInputStream(doRead, { startImmediately: true });
    outputStreamToInputStream(doRead, { startImmediately: true, scheduler: asyncScheduler });
    expect(doRead).toHaveBeenCalledTimes(1);
    await vi.waitFor(() => expect(doRead).toHaveBeenCalledTimes(2));
  });

  it('never shows the reader a clean end when the writer is destroyed', async () => {
    let seen;
    const out = outputStreamToInputStream((input) => readText(input).catch((error) => (seen = error.code)));
    await write(out, 'a');
    await expect(out.destroy().getResult()).rejects.toMatchObject({ code: 'TRUNCATED' });
    await vi.waitFor(() => expect(seen).toBe('TRUNCATED'));
  });
});

describe('tapOutputStream', () => {
  it('writes to the target at the pace of the slower of it and an observer', async () => {
    const target = slowWritable();
    const { stream, bytes$ } = tapOutputStream(target);
    const log = recordHolding(bytes$);
    stream.write('a');
    stream.end('b');
    await vi.waitFor(() => expect(target.bytes.length).toBeGreaterThan(0), { interval: 1, timeout: 10_000 });
    expect([String(target.bytes), target.writableLength, stream.writableLength]).toEqual(['a', 0, 2]);
    await Promise.all([log.releaseToEnd(), finished(stream)]);
    expect([log.text, log.ending, String(target.bytes), target.writableFinished]).toEqual([
      'ab',
      'complete',
      'ab',
      true,
    ]);
  });

  it('tells the writer to wait for a full target', () => {
    const { stream } = tapOutputStream(new Writable({ write() {} }));
    expect(stream.write(Buffer.alloc(100_000))).toBe(false);
    expect(stream.writableLength).toBe(100_000);
  });

  it('passes a failure both ways', async () => {
    const failing = tapOutputStream(new Writable({ write: (_, __, callback) => callback(failure) }));
    await expect(finished(failing.stream.end('a'))).rejects.toBe(failure);
    expect(record(failing.bytes$).error).toBe(failure);

    const target = slowWritable();
    const { stream, bytes$ } = tapOutputStream(target);
    stream.destroy();
    expect([(await record(bytes$).done).ending, target.destroyed]).toEqual(['TRUNCATED', true]);
  });
});
