import { once } from 'node:events';
import { buffer, text as readText } from 'node:stream/consumers';
import { finished } from 'node:stream/promises';
import { gzipSync } from 'node:zlib';
import { concat, NEVER, of, repeat, Subject } from 'rxjs';
import { fromBytes, fromFetchBytes } from 'rxjs-bytes';
import { describe, expect, it } from 'vitest';
import { serve } from '../support/node.js';
import { bytes, noise, record, spy } from '../support/streams.js';

const DATA = Buffer.alloc(1_000_000, noise(1001));
const post = (url, body, options?) => fromFetchBytes(url, { method: 'POST', body, ...options });

/** A server, and a promise of its first request. */
async function firstRequest() {
  let arrive;
  const arrived = new Promise((resolve) => (arrive = resolve));
  return { url: await serve((request, response) => arrive({ request, response })), arrived };
}

describe('an Observable body', () => {
  it('is streamed, anew for each subscription', async () => {
    const seen = [];
    const url = await serve(async (req, res) => {
      seen.push([req.headers['transfer-encoding'], DATA.equals(await buffer(req))]);
      res.end('ok');
    });
    expect((await record(post(url, fromBytes(DATA)).pipe(repeat(2))).done).text).toBe('okok');
    expect(seen).toEqual(Array(2).fill(['chunked', true]));
  });

  it('may hold ArrayBuffers, or nothing, and goes with a Request', async () => {
    const url = await serve(async (req, res) => res.end(`${req.method} ${await readText(req)};`));
    const put$ = fromFetchBytes(new Request(url, { method: 'PUT' }), { body: of(bytes('ab').buffer, bytes('c')) });
    expect((await record(concat(put$, post(url, of()))).done).text).toBe('PUT abc;POST ;');
  });

  it('gives its own error, and the server sees no clean end', async () => {
    const { url, arrived } = await firstRequest();
    const rest = new Subject();
    const log = record(post(url, concat(of(bytes('a')), rest)));
    const { request } = await arrived;
    await once(request, 'data');
    rest.error('bad');
    await expect(finished(request)).rejects.toThrow('aborted');
    expect((await log.done).error).toBe('bad');
    expect((await record(post(url, of('text'))).done).error.message).toMatch(/^fromFetchBytes.*encodeText/);
  });

  it.each(['unsubscribing', 'the signal'])('is unsubscribed from by %s', async (way) => {
    const { url, arrived } = await firstRequest();
    const [source, controller] = [spy(concat(of(bytes('a')), NEVER)), new AbortController()];
    const log = record(post(url, source, { signal: controller.signal }));
    const { request } = await arrived;
    if (way === 'the signal') controller.abort('enough');
    else log.subscription.unsubscribe();
    await expect(buffer(request)).rejects.toThrow('aborted');
    expect([source.closed, log.ending]).toEqual([1, way === 'the signal' ? 'enough' : 'open']);
  });

  it.each([
    [413, 'HttpStatusError'],
    [200, 'CLOSED'],
  ])('is no success when the server answers %i before its end', async (status, ending) => {
    const source = spy(concat(of(bytes('a')), NEVER));
    const log = await record(post(await serve((_, res) => res.writeHead(status).end('early')), source)).done;
    expect([log.ending, log.text || (await log.error.response.text()), source.closed]).toEqual([ending, 'early', 1]);
  });

  it('is whole once its Content-Length is sent', async () => {
    const url = await serve(async (req, res) => res.end(await buffer(req)));
    const log = await record(post(url, concat(of(bytes('ab')), NEVER), { headers: { 'Content-Length': '2' } })).done;
    expect([log.text, log.ending]).toEqual(['ab', 'complete']);
  });

  it('is gathered for keepalive, up to maxGatherBytes', async () => {
    const url = await serve((req, res) => res.end(req.headers['content-length']));
    const send = (maxGatherBytes) => record(post(url, fromBytes('abc'), { keepalive: true, maxGatherBytes })).done;
    expect((await send(3)).text).toBe('3');
    expect((await send(2)).error).toMatchObject({ code: 'LIMIT', message: expect.stringContaining('maxGatherBytes') });
  });

  it('follows a 303 only when asked to', async () => {
    const url = await serve(async (req, res) =>
      req.url === '/' ? res.writeHead(303, { Location: `/${await readText(req)}` }).end() : res.end(req.url),
    );
    expect((await record(post(url, fromBytes('a'))).done).error.cause.message).toMatch('redirect');
    expect((await record(post(url, fromBytes('a'), { redirect: 'follow' })).done).text).toBe('/a');
  });
});

it("sends a Request's referrer under its policy, unless an option replaces it", async () => {
  const url = await serve((req, res) => res.end(req.headers.referer ?? 'none'));
  const request = new Request(url, { referrer: `${url}/from?a`, referrerPolicy: 'origin' });
  const sent = async (...call) => (await record(fromFetchBytes(...call)).done).text;
  expect(await sent(request)).toBe(`${url}/`);
  expect(await sent(request, { referrerPolicy: 'unsafe-url' })).toBe(`${url}/from?a`);
  expect([await sent(request, { referrer: '' }), await sent(new Request(url))]).toEqual(['none', 'none']);
});

it('fails when the connection is cut inside a gzip Content-Encoding', async () => {
  const packed = gzipSync(noise(100_000));
  const { url, arrived } = await firstRequest();
  const log = record(fromFetchBytes(url));
  const { response } = await arrived;
  response.writeHead(200, { 'Content-Encoding': 'gzip', 'Content-Length': packed.length });
  response.write(packed.subarray(0, 50_000), () => response.destroy());
  expect((await log.done).error).toBeInstanceOf(TypeError);
});
