import { once } from 'node:events';
import { Agent, createServer as createHttp1Server, request } from 'node:http';
import { connect, createServer } from 'node:http2';
import { connect as connectTcp } from 'node:net';
import { text as readText } from 'node:stream/consumers';
import { lastValueFrom } from 'rxjs';
import { parseNdjson } from 'rxjs-bytes';
import { fromInputStream } from 'rxjs-bytes/node';
import { describe, expect, it } from 'vitest';

const BAD = '{"a":1}\nnope\n';
const FILLER = Buffer.alloc(1 << 20, '\n');
const statusFor = (body) =>
  lastValueFrom(fromInputStream(body).pipe(parseNdjson())).then(
    () => 200,
    () => 400,
  );
const answer = async (req, res) => res.writeHead(await statusFor(req)).end('answer');

/** The server has no timeout of its own that could close a connection in the library's place. */
async function serve(handler, onTestFinished) {
  const server = createHttp1Server({ keepAliveTimeout: 0, requestTimeout: 0 }, handler).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close().closeAllConnections());
  await once(server, 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}

/** Writes until the stream closes, and gives how many MiB it took. */
async function flood(stream) {
  let count = 0;
  const pump = () => {
    do count++;
    while (stream.write(FILLER));
  };
  stream.on('drain', pump).on('error', () => {});
  pump();
  await new Promise((resolve) => stream.on('close', resolve));
  return count;
}

describe.concurrent("giving up on a request's body", () => {
  it('lets an HTTP/1.1 server answer a client that sends all first, and keeps the connection', async ({
    onTestFinished,
  }) => {
    const sockets = new Set();
    const url = await serve((req, res) => (sockets.add(req.socket), answer(req, res)), onTestFinished);
    const agent = new Agent({ keepAlive: true, maxSockets: 1 });
    onTestFinished(() => agent.destroy());
    const statuses = [];
    for (const body of [BAD, BAD + '\n'.repeat(12 << 20), '{}']) {
      const upload = request(url, { method: 'POST', agent }).end(body);
      const [[response]] = await Promise.all([once(upload, 'response'), once(upload, 'finish')]);
      statuses.push(`${response.statusCode} ${await readText(response)}`);
    }
    expect([statuses, sockets.size]).toEqual([['400 answer', '400 answer', '200 answer'], 1]);
  });

  it('stops reading an endless HTTP/1.1 body, waits for a late answer, and then closes', async ({ onTestFinished }) => {
    const url = await serve(async (req, res) => {
      const status = await statusFor(req);
      await once(req, 'pause');
      res.writeHead(status).end();
    }, onTestFinished);
    const socket = connectTcp(new URL(url).port, '127.0.0.1');
    socket.write(`POST / HTTP/1.1\r\nHost: a\r\nContent-Length: ${2 ** 50}\r\n\r\n${BAD}`);
    const [[head], sent] = await Promise.all([once(socket, 'data'), flood(socket)]);
    expect(String(head)).toMatch(/^HTTP\/1.1 400/);
    expect(sent).toBeLessThan(128);
  });

  it.for([
    ['request', answer],
    ['stream', async (stream) => (stream.respond({ ':status': await statusFor(stream) }), stream.end('answer'))],
  ])(
    "answers from HTTP/2's %s event, and closes the stream of an endless body",
    async ([event, handler], { onTestFinished }) => {
      const server = createServer().on(event, handler).listen(0, '127.0.0.1');
      await once(server, 'listening');
      const session = connect(`http://127.0.0.1:${server.address().port}`);
      onTestFinished(() => void (session.destroy(), server.close()));
      const upload = session.request({ ':method': 'POST' });
      upload.write(BAD);
      let body = '';
      const [[headers], sent] = await Promise.all([
        once(upload, 'response'),
        flood(upload.on('data', (part) => (body += part))),
      ]);
      expect([headers[':status'], body, session.closed]).toEqual([400, 'answer', false]);
      expect(sent).toBeLessThan(128);
    },
  );
});
