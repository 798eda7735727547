// A transform whose output ends while there is input left.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { Duplex, Transform } from 'node:stream';
import { BehaviorSubject } from 'rxjs';
import { throughStream } from 'rxjs-bytes/node';
import { describe, expect, it, onTestFinished } from 'vitest';
import { bytes, record } from '../support/streams.js';

async function killedChild() {
  const script = `process.stdin.once('data', (data) => process.stdout.write(data, () => process.kill(process.pid)))`;
  const { stdin, stdout } = spawn(process.execPath, ['-e', script]);
  return Duplex.from({ writable: stdin, readable: stdout });
}

async function leavingPeer() {
  const server = createServer((socket) => socket.once('data', (data) => socket.end(data))).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  return connect((server.address() as { port: number }).port, '127.0.0.1');
}

describe.each([killedChild, leavingPeer])('$name, with the source still open', (open) => {
  it.each([
    [false, 'complete'],
    [true, 'CLOSED'],
  ])('with requireAllInput: %s ends as %s, after the output', async (requireAllInput, ending) => {
    const [source, stream] = [new BehaviorSubject(bytes('a')), await open()];
    const log = await record(source.pipe(throughStream(() => stream, { requireAllInput }))).done;
    expect([log.text, log.ending, source.observed]).toEqual(['a', ending, false]);
  });
});

describe('with requireAllInput, a stream that takes input after its output has ended', () => {
  const failure = new Error('the failure');

  it.each([
    ['completion', (source) => source.complete(), { ending: 'complete' }],
    ['error', (source) => source.error(failure), { error: failure }],
  ])("gets the rest, and the source's %s is the ending", async (_, end, expected) => {
    let taken = '';
    const head = new Transform({
      transform(chunk, _encoding, done) {
        if (!taken) for (const output of [chunk, null]) this.push(output);
        taken += chunk;
        done();
      },
    });
    const source = new BehaviorSubject(bytes('a'));
    const { done } = record(source.pipe(throughStream(() => head, { requireAllInput: true })));
    await once(head, 'end');
    source.next(bytes('b'));
    end(source);
    expect([await done, taken]).toMatchObject([{ text: 'a', ...expected }, 'ab']);
  });
});
