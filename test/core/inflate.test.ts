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
