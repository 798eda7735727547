import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { request } from 'node:http';
import { PassThrough, Readable, Writable } from 'node:stream';
import { buffer, text as readText } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { createBrotliCompress, createBrotliDecompress, createGunzip, gzipSync } from 'node:zlib';
import { concat, connectable, NEVER, of, pipe, retry, take, throwError } from 'rxjs';
import { b64Between, fromAsyncIterable, fromBytes, fromFetchBytes, HttpStatusError, inflateSafe } from 'rxjs-bytes';
import { fromInputStream, throughStream, toInputStream, toOutputStream } from 'rxjs-bytes/node';
import { describe, expect, it, vi } from 'vitest';
import { serve, slowWritable } from '../support/node.js';
import { bytes, noise, record, recordHolding, run, same, sleep, spy } from '../support/streams.js';

const failure = new Error('source');
const failingAfter = (...chunks) =>
  concat(
    of(...chunks.map(bytes)),
    throwError(() => failure),
  );

/** Resolves once a spied source has given bytes, and then none for five turns of the event loop, however slow. */
async function flowedAndStopped(source) {
  for (let last = 0, still = 0; still < 5; last = source.bytes, await sleep(5))
    still = source.bytes > 0 && source.bytes === last ? still + 1 : 0;
}

it('runs the main job, plain and gzipped, into both sinks', async () => {
  const pdf = noise(400_000);
  const xml = Buffer.from(
    `<?xml version="1.0"?><I><c:Pdf a="b">${Buffer.from(pdf).toString('base64').replace(/.{76}/g, '$&\r\n')}</c:Pdf></I>`,
  );
  for (const file of [xml, gzipSync(xml)]) {
    const pdf$ = fromInputStream(() => toInputStream(fromBytes(file))).pipe(
      inflateSafe({ format: 'maybe-gzip' }),
      b64Between({ element: 'Pdf' }),
    );
    const target = slowWritable();
    expect(await toOutputStream(pdf$, target)).toBe(pdf.length);
    expect([target.bytes.equals(pdf), (await buffer(toInputStream(pdf$))).equals(pdf)]).toEqual([true, true]);
  }
});

describe('fromInputStream', () => {
  it('takes a close before the end for an error, after the bytes it had buffered', async () => {
    const stream = new Readable({ read() {} });
    const log = recordHolding(fromInputStream(stream));
    for (const part of ['a', 'b', 'c']) stream.push(part);
    await sleep();
    stream.destroy();
    await log.releaseToEnd();
    expect([log.text, log.error]).toMatchObject(['abc', { code: 'TRUNCATED', offset: 3 }]);
  });

  it('refuses a used-up stream, and retries a function', async () => {
    const once$ = fromInputStream(Readable.from([bytes('a')]));
    expect([(await record(once$).done).text, record(once$).ending]).toEqual(['a', 'CLOSED']);

    const streams = [createReadStream('/no/such/file'), Readable.from([bytes('b')])];
    expect((await record(fromInputStream(() => streams.shift()).pipe(retry(1))).done).text).toBe('b');
  });

  it('leaves the unread bytes with destroy: false', async () => {
    const stream = Readable.from([bytes('a'), bytes('b')]);
    await record(fromInputStream(stream, { destroy: false }).pipe(take(1))).done;
    expect((await record(fromInputStream(stream)).done).text).toBe('b');
  });

  it('names the fix for a stream of strings', async () => {
    expect((await record(fromInputStream(new PassThrough().setEncoding('utf8').end('a'))).done).error).toBeInstanceOf(
      TypeError,
    );
  });

  it('fromAsyncIterable destroys a silent Node stream too', async () => {
    const stream = new PassThrough();
    stream.write('a');
    await record(fromAsyncIterable(stream).pipe(take(1))).done;
    expect(stream.destroyed).toBe(true);
  });
});

describe('toInputStream', () => {
  it('subscribes at the first read', async () => {
    const source = spy(of(bytes('a')));
    const stream = toInputStream(source);
    await sleep();
    expect([source.opened, await readText(stream)]).toEqual([0, 'a']);
  });

  it('lets go of a shared source when its own branch ends, though it is still full', () => {
    const shared$ = connectable(fromBytes('abc', { chunkSize: 1 }));
    toInputStream(shared$.pipe(take(1)), { highWaterMark: 1 }).read(0);
    const other = record(shared$);
    shared$.connect();
    expect([other.text, other.ending]).toEqual(['abc', 'complete']);
  });

  it('gives a reader of fixed sizes the short rest before an error', async () => {
    const stream = toInputStream(failingAfter('abc', 'de'));
    const parts = [];
    stream.on('readable', () => {
      for (let part; (part = stream.read(4));) parts.push(String(part));
    });
    expect([(await once(stream, 'error'))[0], parts]).toEqual([failure, ['abcd', 'e']]);
  });

  it('fails for an error that is falsy, and for an aborted signal', async () => {
    await expect(buffer(toInputStream(throwError(() => undefined)))).rejects.toThrow('failed with undefined');
    await expect(buffer(toInputStream(NEVER, { signal: AbortSignal.abort() }))).rejects.toMatchObject({
      name: 'AbortError',
    });
  });

  it('uploads over HTTP at the pace of the server', async () => {
    const data = Buffer.alloc(48 << 20, noise(1000));
    const source = spy(fromBytes(data));
    const url = await serve(async (req, res) => {
      await flowedAndStopped(source);
      const sentWhileWaiting = source.bytes;
      const hash = createHash('sha256');
      for await (const chunk of req) hash.update(chunk);
      res.end(JSON.stringify([hash.digest('hex'), sentWhileWaiting < data.length / 2]));
    });
    const upload = request(url, { method: 'PUT' });
    const [[response]] = await Promise.all([once(upload, 'response'), pipeline(toInputStream(source), upload)]);
    expect(JSON.parse(await readText(response))).toEqual([createHash('sha256').update(data).digest('hex'), true]);
  });
});

describe('toOutputStream', () => {
  it('leaves the target open, flushed and free of listeners with end: false', async () => {
    const target = slowWritable();
    for (const part of ['ab', 'c'])
      expect(await toOutputStream(fromBytes(part), target, { end: false })).toBe(part.length);
    expect([
      String(target.bytes),
      target.writableEnded,
      target.listenerCount('drain'),
      target.listenerCount('error'),
    ]).toEqual(['abc', false, 0, 0]);
  });

  it('destroys the target on a source error, even one that has stalled', async () => {
    const stalled = new Writable({ highWaterMark: 1, write() {} });
    await expect(toOutputStream(failingAfter('ab', 'cd'), stalled)).rejects.toBe(failure);
    expect(stalled.destroyed).toBe(true);
  });

  it('rejects with the error of the target, or with CLOSED, and unsubscribes', async () => {
    const source = spy(concat(of(bytes('a')), NEVER));
    await expect(toOutputStream(source, new Writable({ write: (_, __, callback) => callback(failure) }))).rejects.toBe(
      failure,
    );
    await expect(
      toOutputStream(
        source,
        new Writable({
          write() {
            throw failure;
          },
        }),
      ),
    ).rejects.toBe(failure);
    for (const closed of [slowWritable().destroy(), slowWritable().end()]) {
      await expect(toOutputStream(source, closed)).rejects.toMatchObject({ code: 'CLOSED' });
    }
    expect(source.closed).toBe(4);
  });

  it('stops on a signal', async () => {
    const target = slowWritable();
    await expect(toOutputStream(NEVER, target, { signal: AbortSignal.timeout(1) })).rejects.toMatchObject({
      name: 'TimeoutError',
    });
    expect(target.destroyed).toBe(true);
  });

  it('notices that an HTTP client has left', async () => {
    let outcome;
    const url = await serve((_, res) =>
      toOutputStream(concat(of(bytes('a')), NEVER), res).catch((error) => (outcome = error.code)),
    );
    await record(fromFetchBytes(url).pipe(take(1))).done;
    await vi.waitFor(() => expect(outcome).toBe('CLOSED'));
  });
});

it('throughStream runs Node transforms, and passes their errors', async () => {
  const data = noise(200_000);
  expect(
    same(
      (await run(pipe(throughStream(createBrotliCompress), throughStream(createBrotliDecompress)), data).done).bytes,
      data,
    ),
  ).toBe(true);
  expect((await run(throughStream(createGunzip), 'not gzip').done).error.code).toBe('Z_DATA_ERROR');
});

describe('fromFetchBytes', () => {
  it('fails on a bad status, with a response that can be read', async () => {
    const { error } = await record(fromFetchBytes(await serve((_, res) => res.writeHead(404).end('gone')))).done;
    expect([error instanceof HttpStatusError, error.status, await error.response.text()]).toEqual([true, 404, 'gone']);
  });

  it('aborts before the response has come', async () => {
    let response;
    const log = record(fromFetchBytes(await serve((_, res) => (response = res))));
    await vi.waitFor(() => expect(response).toBeDefined());
    log.subscription.unsubscribe();
    await once(response, 'close');
    expect(log.ending).toBe('open');
  });

  it("follows the caller's signal, and fails when the body is cut off", async () => {
    const url = await serve((req, res) => res.write('a', () => req.url === '/cut' && res.destroy()));
    const controller = new AbortController();
    expect(
      (await record(fromFetchBytes(url, { signal: controller.signal }), () => controller.abort('enough')).done).error,
    ).toBe('enough');
    expect((await record(fromFetchBytes(`${url}/cut`)).done).error).toBeInstanceOf(TypeError);
  });

  it('sends a Request again for each subscription, and takes an empty body', async () => {
    const url = await serve((req, res) => (req.method === 'POST' ? req.pipe(res) : res.writeHead(204).end()));
    const onResponse = vi.fn();
    const echo$ = fromFetchBytes(new Request(url, { method: 'POST', body: 'ab' }), { onResponse });
    expect((await record(concat(echo$, echo$, fromFetchBytes(url))).done).text).toBe('abab');
    expect(onResponse.mock.calls.map(([response]) => response.status)).toEqual([200, 200]);
  });

  it('slows the server while it is held', async () => {
    const source = spy(fromBytes(Buffer.alloc(64 << 20)));
    const log = recordHolding(fromFetchBytes(await serve((_, res) => toOutputStream(source, res).catch(() => {}))));
    await vi.waitFor(() => expect(log.values.length).toBe(1));
    await flowedAndStopped(source);
    expect(source.bytes).toBeLessThan(32 << 20);
    log.subscription.unsubscribe();
  });
});
