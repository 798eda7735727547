import * as pako from 'pako';
import { pipe } from 'rxjs';
import { deflate, fromBytes, inflateSafe } from 'rxjs-bytes';
import { checkChunkings, hex } from 'rxjs-bytes/testing';
import { of } from 'rxjs';
import { expect, it } from 'vitest';
import { bytes, G, join, R, record, recordHolding, run, runOpen, S, text, Z } from '../support/streams.js';

const MiB = 1 << 20;

it.each([
  ['gzip', {}, [G], 'hi', 'complete'],
  ['raw', {}, [R], 'hi', 'complete'],
  ['zlib cut after its first byte', {}, [Z.subarray(0, 1), Z.subarray(1)], 'hi', 'complete'],
  ['no input', {}, [], '', 'complete'],
  ['flushed, never finished', {}, [S], 'hi', 'TRUNCATED'],
  ['the same, allowed', { allowTruncated: true }, [S], 'hi', 'complete'],
  ['a second member cut after its first byte', {}, [join(G, hex('1f')), G.subarray(1)], 'hihi', 'complete'],
  ['NUL padding', {}, [join(G, hex('00000000'))], 'hi', 'complete'],
  ['white space', {}, [join(G, hex('0a200a'))], 'hi', 'complete'],
  ['a member after padding', {}, [join(G, hex('0000'), G)], 'hihi', 'complete'],
  ['junk after padding', {}, [join(G, '\0x')], 'hi', 'TRAILING_DATA'],
  ['junk that starts like gzip', {}, [join(G, '\x1fx')], 'hi', 'TRAILING_DATA'],
  ['junk, ignored', { trailing: 'ignore' }, [join(G, 'junk', G)], 'hi', 'complete'],
  ['zlib as gzip', { format: 'gzip' }, [Z], '', 'INVALID_DATA'],
  ['gzip as zlib', { format: 'zlib' }, [G], '', 'INVALID_DATA'],
  ['a wrong length', {}, [join(G.subarray(0, 18), hex('03000000'))], 'hi', 'CHECKSUM'],
  ['a wrong Adler-32', {}, [join(Z.subarray(0, 9), hex('d3'))], 'hi', 'CHECKSUM'],
  [
    'a wrong CRC, with allowTruncated',
    { allowTruncated: true },
    [join(G.subarray(0, 14), hex('00000000'))],
    'hi',
    'CHECKSUM',
  ],
  ['gzip as maybe-gzip', { format: 'maybe-gzip' }, [G], 'hi', 'complete'],
  ['one byte of its magic', { format: 'maybe-gzip' }, [hex('1f')], '\x1f', 'complete'],
  ['plain data over the limit', { format: 'maybe-gzip', maxOutputBytes: 2 }, [bytes('abc')], 'ab', 'LIMIT'],
  ['output of exactly the limit', { maxOutputBytes: 2 }, [G], 'hi', 'complete'],
  ['members that pass the limit together', { maxOutputBytes: 3 }, [G, G], 'hih', 'LIMIT'],
])('%s', async (_, options, chunks, output, ending) => {
  expect(run(inflateSafe(options), ...chunks)).toMatchObject({ text: output, ending });
  await checkChunkings(join(chunks), inflateSafe(options));
});

it('decodes a flushed stream that stays open at once', () => {
  expect(runOpen(inflateSafe(), S)).toMatchObject({ text: 'hi', ending: 'open' });
  expect(runOpen(pipe(deflate({ flush: true }), inflateSafe()), 'h', 'i').texts).toEqual(['h', 'i']);
});

it('gives a trailing callback every byte after the end, unless it is all padding', () => {
  const after = (...chunks) => {
    const parts = [];
    expect(run(inflateSafe({ trailing: (part) => parts.push(part) }), Z, ...chunks).ending).toBe('complete');
    return text(join(parts));
  };
  expect([after('\0', '\0a', '\0'), after('\0\n')]).toEqual(['\0\0a\0', '']);
});

it('says that plain text is not compressed', () => {
  expect(run(inflateSafe(), 'plain text').error.message).toContain("'maybe-gzip'");
});

it('uses a preset dictionary, and tells a missing one from a wrong one', () => {
  const dictionary = bytes('hello world');
  const zlib = pako.deflate('hello world!', { dictionary });
  expect(run(inflateSafe({ dictionary }), zlib).text).toBe('hello world!');
  expect(run(inflateSafe({ dictionary, format: 'raw' }), pako.deflateRaw('hello world!', { dictionary })).text).toBe(
    'hello world!',
  );
  expect(run(inflateSafe(), zlib).error).toMatchObject({
    code: 'NEEDS_DICTIONARY',
    message: expect.stringContaining('Pass it'),
  });
  expect(run(inflateSafe({ dictionary: 'other' }), zlib).error).toMatchObject({
    code: 'NEEDS_DICTIONARY',
    message: expect.stringContaining('another'),
  });
});

const member = pako.gzip(new Uint8Array(MiB));

it('emits no byte past maxOutputBytes', () => {
  const log = run(inflateSafe({ maxOutputBytes: 1000 }), member);
  expect([log.bytes.length, log.error]).toMatchObject([1000, { code: 'LIMIT', limit: 1000 }]);
});

it('applies maxRatio from 64 MiB on, at the same byte for any chunking', () => {
  const measure = (members, chunkSize, options) => {
    let size = 0;
    const log = record(
      fromBytes(join(Array(members).fill(member)), { chunkSize }).pipe(inflateSafe(options)),
      (chunk, { values }) => {
        size += chunk.length;
        values.pop();
      },
    );
    return [size / MiB, log.ending];
  };
  expect(measure(64, 65_536)).toEqual([64, 'complete']);
  expect(measure(66, 65_536)).toEqual([64, 'LIMIT']);
  expect(measure(66, 333)).toEqual([64, 'LIMIT']);
  expect(measure(66, 65_536, { maxRatio: 2000 })).toEqual([66, 'complete']);
});

it('does not expand one chunk while it is held', () => {
  const log = recordHolding(of(join(Array(1000).fill(member))).pipe(inflateSafe()));
  log.release();
  expect([log.values.length, log.bytes.length <= MiB / 2]).toEqual([2, true]);
  log.subscription.unsubscribe();
});

it.each([
  ['zstd', '28b52ffd 04581100 006869fa 3826ea'],
  ['xz', 'fd377a58 5a000004 e6d6b446'],
  ['bzip2', '425a6839 31415926 5359'],
  ['ZIP', '504b0304 0a000000'],
  ['ZIP', '504b0506 00000000'],
])('names %s', async (name, start) => {
  for (const format of ['auto', 'gzip', 'zlib', 'raw']) {
    const { values, error } = await checkChunkings(hex(start), inflateSafe({ format }));
    expect([values, error]).toMatchObject([[], { code: 'INVALID_DATA', message: expect.stringContaining(name) }]);
  }
  expect(runOpen(inflateSafe(), ...[...hex(start)].map((byte) => Uint8Array.of(byte))).error.message).toContain(name);
  expect(run(inflateSafe({ format: 'maybe-gzip' }), hex(start)).bytes).toEqual(hex(start));
});

it('reads zlib whose first byte is that of zstd', async () => {
  const packed = pako.deflate('hi', { windowBits: 10 });
  expect(packed[0]).toBe(0x28);
  expect(text(join((await checkChunkings(packed, inflateSafe())).values))).toBe('hi');
});

it('calls onTruncated once, between the output and the completion, and only for cut input', () => {
  for (let length = 1; length <= G.length; length++) {
    const events = [];
    const operator = inflateSafe({ allowTruncated: true, onTruncated: (error) => events.push(error) });
    of(G.subarray(0, length))
      .pipe(operator)
      .subscribe({ next: () => events.push('output'), complete: () => events.push('complete') });
    if (events[0] === 'output') events.shift();
    expect(events).toMatchObject(
      length < G.length ? [{ code: 'TRUNCATED', offset: length }, 'complete'] : ['complete'],
    );
  }
});

it('takes onTruncated as allowTruncated, unless that is false', () => {
  const onTruncated = () => {};
  expect(run(inflateSafe({ onTruncated }), S).ending).toBe('complete');
  expect(run(inflateSafe({ onTruncated, allowTruncated: false }), S).ending).toBe('TRUNCATED');
  expect(() => inflateSafe({ onTruncated: true })).toThrow(TypeError);
});

it('leaves nothing of one stream to the next', () => {
  const dictionary = bytes('hello world');
  const refersBack = pako.deflateRaw('world!', { dictionary });
  const endings = [
    () => run(inflateSafe(), pako.gzip(dictionary)),
    () => run(inflateSafe({ dictionary }), refersBack),
    () => run(inflateSafe(), hex('07')),
    () => run(inflateSafe(), S),
    () => runOpen(inflateSafe(), G.subarray(0, 12)).subscription.unsubscribe(),
  ];
  for (const before of endings) {
    before();
    expect(run(inflateSafe(), G)).toMatchObject({ text: 'hi', ending: 'complete' });
    before();
    expect(run(inflateSafe(), refersBack)).toMatchObject({ text: '', ending: 'INVALID_DATA' });
  }
});
