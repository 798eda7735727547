import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { runInNewContext } from 'node:vm';
import * as zlib from 'node:zlib';
import { deflate, fromBytes, inflateSafe } from 'rxjs-bytes';
import { describe, expect, it } from 'vitest';
import { scratchFolder } from '../support/node.js';
import { G, join, noise, record, run, same } from '../support/streams.js';

const PLAIN = Buffer.from(Array.from(noise(500), (byte) => ['lorem ', 'ipsum\n', 'é', byte][byte % 4]).join(''));

describe.each([
  ['gzip', zlib.gzipSync, zlib.gunzipSync],
  ['zlib', zlib.deflateSync, zlib.inflateSync],
  ['raw', zlib.deflateRawSync, zlib.inflateRawSync],
])('%s against node:zlib', (format, compress, decompress) => {
  const packed = compress(PLAIN);

  it('cut off at every byte, gives what zlib can, then TRUNCATED', () => {
    for (let length = 1; length < packed.length; length++) {
      const cut = packed.subarray(0, length);
      const log = run(inflateSafe({ format }), cut);
      expect([log.ending, same(log.bytes, decompress(cut, { finishFlush: zlib.constants.Z_SYNC_FLUSH }))]).toEqual([
        'TRUNCATED',
        true,
      ]);
    }
  });

  it('with each byte damaged, ends once, alike for any chunking, and completes only as zlib does', () => {
    for (let at = 0; at < packed.length; at++) {
      for (const flip of [0x01, 0x10, 0xff]) {
        const damaged = Buffer.from(packed);
        damaged[at] ^= flip;
        const whole = run(inflateSafe({ format }), damaged);
        const inParts = record(fromBytes(damaged, { chunkSize: 7 }).pipe(inflateSafe({ format })));
        expect([whole.endings.length, inParts.ending, same(inParts.bytes, whole.bytes)]).toEqual([
          1,
          whole.ending,
          true,
        ]);
        if (whole.ending === 'complete')
          expect(same(whole.bytes, format === 'raw' ? decompress(damaged) : PLAIN)).toBe(true);
      }
    }
  });

  it.each([0, 1, 6, 9])('deflate at level %i is read by zlib, and zlib by inflateSafe', (level) => {
    for (const plain of [Buffer.alloc(0), join(PLAIN, noise(200_000), new Uint8Array(700_000))]) {
      expect(same(decompress(run(deflate({ format, level }), plain).bytes), plain)).toBe(true);
      expect(same(run(inflateSafe(), compress(plain, { level })).bytes, plain)).toBe(true);
    }
  });
});

it('gives every good byte before a fault that lies deep in a stream', () => {
  const plain = join(noise(300_000), new Uint8Array(900_000), PLAIN);
  const damaged = join(zlib.deflateRawSync(plain, { finishFlush: zlib.constants.Z_SYNC_FLUSH }), Uint8Array.of(7));
  for (const chunkSize of [1000, 65_536, Infinity]) {
    const log = record(fromBytes(damaged, { chunkSize }).pipe(inflateSafe()));
    expect([log.ending, same(log.bytes, plain)]).toEqual(['INVALID_DATA', true]);
  }
});

it('reads what the gzip command writes, and the other way round', () => {
  const file = `${scratchFolder()}/named.txt`;
  writeFileSync(file, PLAIN);
  expect(same(run(inflateSafe(), execFileSync('gzip', ['-c', file, file])).bytes, join(PLAIN, PLAIN))).toBe(true);
  expect(execFileSync('gzip', ['-dc'], { input: run(deflate(), PLAIN).bytes }).equals(PLAIN)).toBe(true);
});

it('takes an array of another realm', () => {
  const foreign = runInNewContext('new Uint8Array(bytes)', { bytes: G });
  expect(foreign).not.toBeInstanceOf(Uint8Array);
  expect(run(inflateSafe(), foreign).text).toBe('hi');
});

it('agrees with node:zlib that what it names as another format is no DEFLATE data', () => {
  for (const start of ['28b52ffd', 'fd377a58', '425a68', '504b0304', '504b0506']) {
    for (let next = 0; next < 256; next++) {
      const input = join(Buffer.from(start, 'hex'), Uint8Array.of(next), noise(20));
      expect(() => zlib.inflateRawSync(input)).toThrow(expect.objectContaining({ code: 'Z_DATA_ERROR' }));
    }
    expect(run(inflateSafe(), Buffer.from(start, 'hex')).error.message).toContain('not gzip, zlib or raw');
  }
});
