import { once } from 'node:events';
import { request } from 'node:http';
import { inflateMessages, readWith } from 'rxjs-bytes';
import { fromInputStream } from 'rxjs-bytes/node';
import { describe, expect, it, onTestFinished } from 'vitest';
import { WebSocketServer } from 'ws';
import { bytes, join, noise, record, run, same } from '../support/streams.js';

const FINAL_FRAGMENT = 0x80;
const COMPRESSED = 0x40;
const CLOSE = 8;

const quote = noise(300);
/** Each message as the fragments that it is sent in. */
const SENT = [
  [quote],
  [quote],
  [''],
  [''],
  ['in ', 'three ', 'fragments'],
  [join(noise(100_000, 2), new Uint8Array(500_000))],
  ...Array.from({ length: 50 }, (_, i) => [JSON.stringify({ symbol: 'ABC', price: i })]),
].map((fragments) => fragments.map(bytes));

/** The payload of each message of a server, whose frames are not masked. */
async function* payloads(reader) {
  for (let fragments = []; ;) {
    const first = await reader.readUint8();
    if ((first & 0x0f) === CLOSE) return;
    if (fragments.length === 0) expect(first & COMPRESSED).toBe(COMPRESSED);
    let length = await reader.readUint8();
    if (length > 125)
      length = (await reader.readFully(length === 126 ? 2 : 8)).reduce((sum, byte) => sum * 256 + byte, 0);
    fragments.push(await reader.readFully(length));
    if (first & FINAL_FRAGMENT) yield join(fragments.splice(0));
  }
}

async function connect(extension) {
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0, perMessageDeflate: { threshold: 0 } });
  onTestFinished(() => void server.close());
  server.on('connection', (client) => {
    onTestFinished(() => client.terminate());
    client.on('error', () => {});
    for (const fragments of SENT)
      fragments.forEach((part, i) => client.send(part, { fin: i === fragments.length - 1 }));
    client.close();
  });
  await once(server, 'listening');
  const headers = {
    connection: 'Upgrade',
    upgrade: 'websocket',
    'sec-websocket-version': '13',
    'sec-websocket-key': Buffer.alloc(16).toString('base64'),
    'sec-websocket-extensions': extension,
  };
  const upgrade = request({ host: '127.0.0.1', port: server.address().port, headers }).end();
  const [response, socket, head] = await once(upgrade, 'upgrade');
  expect(response.headers['sec-websocket-extensions']).toBe(extension);
  socket.unshift(head);
  return fromInputStream(socket).pipe(readWith(payloads));
}

describe.each([
  ['with context takeover', 'permessage-deflate', true],
  ['without context takeover', 'permessage-deflate; server_no_context_takeover', false],
  ['with a small window', 'permessage-deflate; server_max_window_bits=10', true],
])('a ws server %s', (_, extension, refersBack) => {
  it('is read message for message', async () => {
    const { values: messages, ending } = await record(await connect(extension)).done;
    expect([ending, messages[1].length < 50]).toEqual(['complete', refersBack]);
    const log = run(inflateMessages(), ...messages);
    expect([log.values.length, log.ending]).toEqual([SENT.length, 'complete']);
    expect(log.values.filter((message, i) => !same(message, join(SENT[i])))).toEqual([]);
  });

  it('is read up to the first message over the limit', async () => {
    const log = await record((await connect(extension)).pipe(inflateMessages({ maxOutputBytes: 300 }))).done;
    expect([log.values.length, log.ending]).toEqual([5, 'LIMIT']);
  });
});
