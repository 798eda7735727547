import 'reflect-metadata';
import { appendFileSync, mkdirSync, renameSync, rmSync, truncateSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Get, Post, Query } from '@nestjs/common';
import compression from 'compression';
import { map } from 'rxjs';
import { collectBytes, fromBytes } from 'rxjs-bytes';
import { fileResponse, StreamBytes } from 'rxjs-bytes/nest';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { scratchFolder } from '../support/node.js';
import { controller, DATA, platforms, serve } from './support.js';

const TEXT = '0123456789';
const [BEFORE, DATE, AFTER] = [1, 2, 3].map((day) => `0${day} Jan 2020 00:00:00 GMT`);
const content = (text = TEXT) => ({
  size: text.length,
  read: ({ start, end }) => fromBytes(text.slice(start, end + 1), { chunkSize: 3 }),
  etag: 'v1',
  lastModified: new Date(Date.parse(DATE) + 500),
});

describe.each(platforms)('ranges on %s', (_, adapter) => {
  const serving = (handler, options, method = Get) =>
    serve(
      adapter(),
      controller([method(), StreamBytes({ type: 'text/plain' })], handler, { parameters: [Query('name')] }),
      options,
    );

  it('selects the part, or the whole where the header is of no use', async () => {
    const { ask } = await serving(() => content());
    for (const [range, text, contentRange] of [
      ['bytes=2-4', '234', 'bytes 2-4/10'],
      ['bytes=0-0', '0', 'bytes 0-0/10'],
      ['bytes=7-', '789', 'bytes 7-9/10'],
      ['bytes=-2', '89', 'bytes 8-9/10'],
      ['bytes=-11', TEXT, 'bytes 0-9/10'],
      ['Bytes=8-99999999999999999999999', '89', 'bytes 8-9/10'],
      ['bytes=3-4, 1-2', '1234', 'bytes 1-4/10'],
      ['bytes=20-,1-1', '1', 'bytes 1-1/10'],
      ['bytes=0-1,5-6', TEXT],
      ['bytes=a-b', TEXT],
      ['items=20-30', TEXT],
      ['', TEXT],
    ]) {
      const { status, headers, ...answer } = await ask({ headers: { range } });
      expect([range, status, answer.text]).toEqual([range, contentRange ? 206 : 200, text]);
      expect([headers['content-range'], headers['content-length']]).toEqual([contentRange, `${text.length}`]);
      expect(headers).toMatchObject({ 'accept-ranges': 'bytes', etag: '"v1"', 'last-modified': `Thu, ${DATE}` });
    }
    for (const range of ['bytes=10-', 'bytes=-0', 'bytes=10-20,30-', 'bytes=2-1']) {
      const { status, headers } = await ask({ headers: { range } });
      expect([range, status, headers['content-range']]).toEqual([range, 416, 'bytes */10']);
    }
  });

  it('follows the conditions', async () => {
    const { ask } = await serving(() => content());
    for (const [conditions, status] of [
      [{ 'if-range': '"v1"' }, 206],
      [{ 'if-range': '"v0"' }, 200],
      [{ 'if-range': 'W/"v1"' }, 200],
      [{ 'if-range': DATE }, 206],
      [{ 'if-range': BEFORE }, 200],
      [{ 'if-range': AFTER }, 200],
      [{ 'if-range': '"v0"', range: 'bytes=50-' }, 200],
      [{ 'if-match': '"v0", "v1"' }, 206],
      [{ 'if-match': '*', 'if-unmodified-since': BEFORE }, 206],
      [{ 'if-match': 'W/"v1"' }, 412],
      [{ 'if-unmodified-since': BEFORE }, 412],
      [{ 'if-unmodified-since': DATE }, 206],
      [{ 'if-none-match': '"v0", W/"v1"' }, 304],
      [{ 'if-none-match': '"v0"', 'if-modified-since': DATE }, 206],
      [{ 'if-modified-since': DATE }, 304],
      [{ 'if-modified-since': BEFORE }, 206],
      [{ 'if-modified-since': 'soon' }, 206],
    ]) {
      const answer = await ask({ headers: { range: 'bytes=8-', ...conditions } });
      const text = { 200: TEXT, 206: '89', 304: '', 412: expect.stringContaining('Precondition') }[status];
      expect([conditions, answer.status, answer.text]).toEqual([conditions, status, text]);
      if (status === 304) expect([answer.headers.etag, answer.headers['content-type']]).toEqual(['"v1"', undefined]);
    }
  });

  it('reads the three forms of an HTTP date as UTC, and ignores any other text', async () => {
    vi.stubEnv('TZ', 'America/New_York');
    onTestFinished(() => void vi.unstubAllEnvs());
    const lastModified = new Date('2024-05-01T10:00:00Z');
    expect(lastModified.getHours()).toBe(6);
    const { ask } = await serving(() => ({ ...content(), lastModified }));
    const statusesFor = async (date) => [
      (await ask({ headers: { 'if-modified-since': date } })).status,
      (await ask({ headers: { 'if-unmodified-since': date } })).status,
      (await ask({ headers: { 'if-range': date, range: 'bytes=8-' } })).status,
    ];
    const [same, earlier, ignored] = [
      [304, 200, 206],
      [200, 412, 200],
      [200, 200, 200],
    ];
    for (const [date, statuses] of [
      ['Wed, 01 May 2024 10:00:00 GMT', same],
      ['Wednesday, 01-May-24 10:00:00 GMT', same],
      ['Wed May  1 10:00:00 2024', same],
      ['Wed May  1 09:00:00 2024', earlier],
      ['Sunday, 06-Nov-94 08:49:37 GMT', earlier],
      ['2030', ignored],
      ['1', ignored],
      ['2024-05-01T10:00:00Z', ignored],
      ['Wed, 01 May 2024 10:00:00', ignored],
      ['Wed, 32 Apr 2024 10:00:00 GMT', ignored],
      ['Wed, 01 May 2024 10:00:00 GMT, Thu, 02 May 2024 10:00:00 GMT', ignored],
    ])
      expect([date, await statusesFor(date)]).toEqual([date, statuses]);
  });

  it('dates a file from the future no later than the response, and does not resume by that date', async () => {
    const path = join(scratchFolder(), 'file');
    writeFileSync(path, TEXT);
    utimesSync(path, new Date('2090-01-01'), new Date('2090-01-01'));
    const { ask } = await serving(() => fileResponse(path));
    const { headers } = await ask();
    expect(headers['last-modified']).toBe(headers.date);
    expect((await ask({ headers: { range: 'bytes=8-', 'if-range': headers['last-modified'] } })).text).toBe(TEXT);
    expect((await ask({ headers: { 'if-none-match': headers.etag } })).status).toBe(304);
  });

  it.each([undefined, 'W/"v1"'])('does not resume by the ETag %s', async (etag) => {
    const { ask } = await serving(() => ({ ...content(), etag, lastModified: undefined }));
    for (const version of ['"v1"', 'W/"v1"', DATE])
      expect((await ask({ headers: { range: 'bytes=8-', 'if-range': version } })).text).toBe(TEXT);
  });

  it('reads nothing for HEAD, nor of empty content', async () => {
    const { ask } = await serving((size) => ({ size: Number(size), read: () => expect.unreachable() }));
    const head = await ask({ method: 'HEAD', path: '/?name=5000000000', headers: { range: 'bytes=0-1' } });
    expect(head).toMatchObject({ status: 200, headers: { 'accept-ranges': 'bytes', 'content-length': '5000000000' } });
    expect(await ask({ path: '/?name=0', headers: { range: 'bytes=0-' } })).toMatchObject({ status: 200, text: '' });
  });

  it('sends the whole to a POST, and takes an instance of a class', async () => {
    class Content {
      #text = TEXT;
      get size() {
        return this.#text.length;
      }
      read(range) {
        return content(this.#text).read(range);
      }
    }
    const { ask } = await serving(() => new Content(), {}, Post);
    expect(await ask({ method: 'POST', headers: { range: 'bytes=0-1' } })).toMatchObject({ status: 201, text: TEXT });
  });

  it.each([
    ['gives too much', { read: () => fromBytes(TEXT) }, 'length'],
    ['gives no Observable', { read: () => TEXT }, 'Observable'],
    ['has no size', { size: undefined }, 'size'],
    ['has a bad ETag', { etag: 'a"\nb' }, 'etag'],
    ['has a bad date', { lastModified: new Date(NaN) }, 'lastModified'],
  ])('is an error when the content %s', async (_, change, word) => {
    const { ask, logged } = await serving(() => ({ ...content(), ...change }));
    const { status, headers } = await ask({ headers: { range: 'bytes=0-1' } });
    expect([status, headers['content-range'], logged]).toEqual([500, undefined, [expect.stringContaining(word)]]);
  });

  it('keeps compression off a part', async () => {
    const text = TEXT.repeat(1000);
    const { ask } = await serving(
      () => ({ ...content(text), etag: 'W/"v1"', headers: { 'Cache-Control': 'private' } }),
      {
        setUp: (app) => void app.use(compression()),
      },
    );
    const part = await ask({ headers: { 'accept-encoding': 'gzip', range: 'bytes=5000-' } });
    expect([part.text, part.headers['cache-control']]).toEqual([text.slice(5000), 'private, no-transform']);
    expect((await ask({ headers: { 'accept-encoding': 'gzip' } })).headers['content-encoding']).toBe('gzip');
  });

  it.each([
    ['a file', (path) => fileResponse(path)],
    ['other content', () => content(TEXT.repeat(1000))],
    ['a plain body', () => ({ body: fromBytes(TEXT.repeat(1000)), headers: { ETag: '"v1"' } })],
  ])('keeps compression off %s with a strong ETag', async (_, answer) => {
    const path = join(scratchFolder(), 'file');
    writeFileSync(path, TEXT.repeat(1000));
    const { ask } = await serving(() => answer(path), { setUp: (app) => void app.use(compression()) });
    const { headers, text } = await ask({ headers: { 'accept-encoding': 'gzip' } });
    expect([headers.etag[0], headers['content-encoding'], text]).toEqual(['"', undefined, TEXT.repeat(1000)]);
  });

  it('serves a file, and resumes only while it is unchanged', async () => {
    const path = join(scratchFolder(), 'file');
    writeFileSync(path, DATA);
    const { ask } = await serving(() => fileResponse(path, { type: 'video/webm' }));
    const { bytes, headers } = await ask();
    expect([bytes.equals(DATA), headers['content-type']]).toEqual([true, 'video/webm']);
    const resume = () => ask({ headers: { range: 'bytes=70000-', 'if-range': headers.etag } });
    expect((await resume()).bytes.equals(DATA.subarray(70_000))).toBe(true);
    utimesSync(path, 1, 1);
    expect((await resume()).status).toBe(200);
  });

  it('answers 404 for what is no file under the root, to GET and HEAD', async () => {
    const folder = scratchFolder();
    const root = join(folder, 'public');
    mkdirSync(root);
    for (const name of ['public/..a', 'public-not']) writeFileSync(join(folder, name), 'a');
    const { ask } = await serving((name) => fileResponse(name, { root }));
    const statusOf = async (name, method) => (await ask({ method, path: `/?name=${encodeURIComponent(name)}` })).status;
    expect(await statusOf('..a')).toBe(200);
    for (const name of ['b', '.', '..a/b', '../public-not', join(folder, 'public-not'), 'a\0', 'a'.repeat(300)])
      expect([name, await statusOf(name, 'GET'), await statusOf(name, 'HEAD')]).toEqual([name, 404, 404]);
  });

  it('does not pass off a file that shrinks as whole', async () => {
    const path = join(scratchFolder(), 'file');
    writeFileSync(path, DATA);
    const { ask } = await serving(() => fileResponse(path).finally(() => truncateSync(path, 100_000)));
    await expect(ask()).rejects.toThrow();
  });

  describe.each([
    ['the whole', {}, 0],
    ['a range', { range: 'bytes=100-' }, 100],
  ])('a file that changes while %s is sent', (_, headers, start) => {
    const OTHER = Buffer.from(DATA).reverse();

    /** Calls `change` between the first chunk and the second. */
    function servingChanged(change) {
      const path = join(scratchFolder(), 'file');
      writeFileSync(path, DATA);
      // A change shows even where timestamps are coarse.
      utimesSync(path, 1, 1);
      return serving(async () => {
        const file = await fileResponse(path);
        const changeAfterFirst = map((chunk, index) => (index === 0 && change(path), chunk));
        return { ...file, read: (range) => file.read(range).pipe(changeAfterFirst) };
      });
    }

    it.each([
      ['overwritten in place', (path) => writeFileSync(path, OTHER, { flag: 'r+' })],
      ['overwritten with more', (path) => writeFileSync(path, Buffer.concat([OTHER, OTHER]))],
      [
        'changed in its last byte only',
        (path) => writeFileSync(path, Buffer.from(DATA).fill(~DATA.at(-1), DATA.length - 1)),
      ],
      ['truncated', (path) => truncateSync(path, 150_000)],
    ])('is aborted when %s', async (_, change) => {
      const { ask, logged } = await servingChanged(change);
      await expect(ask({ headers })).rejects.toThrow();
      expect(logged).toEqual([expect.stringContaining('The file has changed')]);
    });

    it.each([
      ['replaced by a rename', (path) => (writeFileSync(`${path}.new`, OTHER), renameSync(`${path}.new`, path))],
      ['appended to', (path) => appendFileSync(path, 'more')],
      ['deleted', (path) => rmSync(path)],
    ])('arrives as it was when %s', async (_, change) => {
      const { ask } = await servingChanged(change);
      expect((await ask({ headers })).bytes.equals(DATA.subarray(start))).toBe(true);
    });
  });
});

it("does not send a new file under the old one's size and ETag", async () => {
  const [path, next] = ['file', 'next'].map((name) => join(scratchFolder(), name));
  writeFileSync(path, 'old');
  writeFileSync(next, 'newer');
  const { read } = await fileResponse(path);
  renameSync(next, path);
  await expect(collectBytes(read({ start: 0, end: 2 }))).rejects.toMatchObject({ status: 503 });
});
