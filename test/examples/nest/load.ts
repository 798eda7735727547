import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';

const REQUESTS = 1000;
const AT_A_TIME = 100;
const content = (id, size = 1 << 18) => Buffer.alloc(size, `${id} is in this file. `);
/** Larger than a spool's memory, so that a body that starts with it goes to a temporary file. */
const FILLER = gzipSync(`<!--${' '.repeat(1_200_000)}-->`, { level: 0 });
const document = (bytes) => gzipSync(`<a><pdf>${bytes.toString('base64')}</pdf></a>`, { level: 1 });
const spilling = (bytes) => Buffer.concat([FILLER, document(bytes)]);

export function testLoad(startExample) {
  it('leaks nothing under load while a third of the clients leave', async () => {
    const { files, temporary, open, send, probe, log } = await startExample();
    const upload = async (bytes) => JSON.parse((await send('POST', '/files', bytes)).body).id;
    const expectFile = async (id, bytes) => expect((await send('GET', `/files/${id}`)).body.equals(bytes)).toBe(true);
    // Larger than the sockets' buffers, so that a client that leaves does leave mid-way.
    const large = content('large', 32 << 20);
    const largeDocument = spilling(large);
    const [largeId, smallId] = [await upload(large), await upload(content('small'))];
    expect((await send('GET', `/files/${crypto.randomUUID()}`)).status).toBe(404);
    const before = await probe();
    let stored = 2;

    const leaveUpload = async (path, bytes) => {
      const client = open('POST', path);
      await new Promise((written) => client.write(bytes.subarray(0, bytes.length * 0.9), written));
      await new Promise((waited) => setTimeout(waited, bytes.length % 50));
      client.destroy();
    };
    const leaveAnswer = async (client, status) => {
      const [response] = await once(client, 'response');
      expect(response.on('error', () => {}).statusCode).toBe(status);
      await once(response, 'data');
      client.destroy();
    };
    const kinds = [
      () => expectFile(smallId, content('small')),
      async (n) => expectFile(await upload(content(n)), content(n), stored++),
      async (n) =>
        expect(
          (await send('POST', '/extract/pdf', (n % 2 ? document : spilling)(content(n)))).body.equals(content(n)),
        ).toBe(true),
      async (n) => expect(gunzipSync((await send('POST', '/gzip', content(n))).body).equals(content(n))).toBe(true),
      async (n) => {
        const [start, end] = [n * 30_011, n * 30_011 + 200_000];
        const part = await send('GET', `/files/${largeId}`, undefined, { Range: `bytes=${start}-${end - 1}` });
        expect([part.status, part.body.equals(large.subarray(start, end))]).toEqual([206, true]);
      },
      async () => {
        expect((await send('GET', `/files/${smallId}`, undefined, { Range: 'bytes=9000000-' })).status).toBe(416);
        expect((await send('HEAD', `/files/${largeId}`)).status).toBe(200);
      },
      async (n) => expect((await send('POST', '/extract/none', spilling(content(n)))).status).toBe(400),
    ];
    const leavers = [
      () => leaveAnswer(open('GET', `/files/${largeId}`).end(), 200),
      (n) => leaveAnswer(open('GET', `/files/${largeId}`, { Range: `bytes=${n}-` }).end(), 206),
      () => leaveAnswer(open('POST', '/extract/pdf').end(largeDocument), 201),
      (n) => leaveUpload('/files', content(n, (1 << 18) + n)),
      (n) => leaveUpload('/gzip', content(n, (1 << 18) + n)),
      (n) => leaveUpload('/extract/pdf', spilling(content(n))),
    ];
    let next = 0;
    const client = async () => {
      for (let n; (n = next++) < REQUESTS;) {
        const choices = n % 3 === 0 ? leavers : kinds;
        await choices[Math.floor(n / 3) % choices.length](n);
      }
    };
    await Promise.all(Array.from({ length: AT_A_TIME }, client));

    const isClean = (after) =>
      after.descriptors <= before.descriptors &&
      after.listeners <= before.listeners &&
      after.liveResponses <= before.liveResponses + 1;
    await expect.poll(probe, { timeout: 60_000 }).toSatisfy(isClean);
    expect([(await probe()).problems, log(), readdirSync(files).length]).toEqual([[], '', stored]);
    expect(readdirSync(temporary)).toEqual([]);
  });
}
