import { once } from 'node:events';
import { get } from 'node:http';
import { connect, constants, createServer } from 'node:http2';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import compression from 'compression';
import { concat, from, NEVER, switchMap } from 'rxjs';
import { collectBytes, fromBytes, fromFetchBytes, inflateSafe } from 'rxjs-bytes';
import { fromInputStream, toOutputStream } from 'rxjs-bytes/node';
import { describe, expect, it, onTestFinished } from 'vitest';
import { serve } from '../support/node.js';
import { noise, record } from '../support/streams.js';

const DATA = Buffer.alloc(300_000, noise(1001));

/** Makes one request, and gives it with what the server's event got. */
async function exchange(event, headers = {}) {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const session = connect(`http://127.0.0.1:${server.address().port}`).on('error', () => {});
  onTestFinished(() => void (session.destroy(), server.close()));
  const request = session.request(headers);
  return [request, ...(await once(server, event))];
}

describe('HTTP/2', () => {
  it.each([
    ['HEAD', 200, 'request'],
    ['HEAD', 200, 'stream'],
    ['GET', 204, 'request'],
    ['GET', 304, 'stream'],
  ])('drops the body of an answer to %s with %i, from the %s event', async (method, status, event) => {
    const [request, stream, response] = await exchange(event, { ':method': method });
    if (event === 'stream') stream.respond({ ':status': status });
    else response.statusCode = status;
    const sent = toOutputStream(fromBytes(DATA), event === 'stream' ? stream : response);
    const [[headers], body] = await Promise.all([once(request, 'response'), buffer(request), sent]);
    expect([headers[':status'], body.length, request.rstCode ?? 0]).toEqual([status, 0, 0]);
  });

  it.each([
    ['the session is destroyed', (stream) => stream.session.destroy()],
    ['the stream is destroyed', (stream) => stream.destroy()],
    ['the stream is cancelled', (stream) => stream.close(constants.NGHTTP2_CANCEL)],
  ])('is TRUNCATED when %s after 1,000 of 5,000 bytes', async (_, cut) => {
    const [request, stream] = await exchange('stream');
    stream.on('error', () => {}).respond({ 'content-length': 5000 });
    stream.write(DATA.subarray(0, 1000));
    const log = await record(fromInputStream(request), () => cut(stream)).done;
    expect([log.bytes.length, log.ending]).toEqual([
      1000,
      expect.stringMatching(/^(TRUNCATED|ERR_HTTP2_STREAM_ERROR)$/),
    ]);
  });

  it('is whole when the server closes the session after its last byte, and the reader is late', async () => {
    const [request, stream] = await exchange('stream');
    stream.respond();
    stream.end('all');
    stream.session.close();
    await once(stream, 'close');
    const log = await record(fromInputStream(request)).done;
    expect([log.text, log.ending]).toEqual(['all', 'complete']);
  });
});

it('is CLOSED for a response whose client has left, however little is written', async () => {
  let arrive;
  const arrived = new Promise((resolve) => (arrive = resolve));
  const request = get(await serve((_, response) => arrive(response))).on('error', () => {});
  const response = await arrived;
  await Promise.all([once(response, 'close'), request.destroy()]);
  await expect(toOutputStream(fromBytes('a'), response)).rejects.toMatchObject({ code: 'CLOSED' });
});

describe.each(['gzip', 'identity'])('behind the compression middleware, with %s', (encoding) => {
  const compress = compression({ threshold: 0, filter: () => true });
  async function answer(handler) {
    let outcome;
    const url = await serve((req, res) => compress(req, res, () => (outcome = handler(res).catch(({ code }) => code))));
    const response = await fetch(url, { headers: { 'Accept-Encoding': encoding } });
    expect(response.headers.get('Content-Encoding') ?? 'identity').toBe(encoding);
    return { response, outcome };
  }

  it('writes one source after another', async () => {
    const { response, outcome } = await answer(async (res) => {
      await toOutputStream(fromBytes('a'), res, { end: false });
      await toOutputStream(fromBytes(DATA), res, { end: false });
      return toOutputStream(fromBytes(DATA), res);
    });
    expect(Buffer.concat([Buffer.from('a'), DATA, DATA]).equals(await buffer(response.body))).toBe(true);
    expect(await outcome).toBe(DATA.length);
  });

  it('notices that the client has left', async () => {
    const { response, outcome } = await answer((res) => toOutputStream(concat(fromBytes(noise(200_000)), NEVER), res));
    await response.body.cancel();
    expect(await outcome).toBe('CLOSED');
  });
});

it('finds half a gzip in a whole response when it inflates it, and is as blind as fetch when fetch does', async () => {
  const half = gzipSync(noise(100_000)).subarray(0, 50_000);
  const url = await serve((_, res) => res.writeHead(200, { 'Content-Encoding': 'gzip' }).end(half));
  const raw$ = from(once(get(url), 'response')).pipe(switchMap(([response]) => fromInputStream(response)));
  await expect(collectBytes(raw$.pipe(inflateSafe()))).rejects.toMatchObject({ code: 'TRUNCATED' });

  const lengthOf = (reading) =>
    reading.then(
      ({ byteLength }) => byteLength,
      () => 'an error',
    );
  expect(await lengthOf(collectBytes(fromFetchBytes(url)))).toBe(await lengthOf((await fetch(url)).arrayBuffer()));
});
