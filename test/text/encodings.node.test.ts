import iconv from 'iconv-lite';
import { of } from 'rxjs';
import { decodeText, encodeText, splitByEncodedLength, splitLines } from 'rxjs-bytes';
import { checkChunkings } from 'rxjs-bytes/testing';
import { describe, expect, it } from 'vitest';
import { record } from '../support/streams.js';

describe.each([
  ['shift_jis', 'aｱ表ソ能あ\\b'],
  ['euc-jp', 'aｱ表丂あb'],
  ['euc-kr', 'a한국어b'],
  ['gbk', 'a中文丂b'],
  ['gb18030', 'a中😀e\u0301丂b'],
  ['big5', 'a許功蓋b'],
  ['utf-16le', 'a😀e\u0301b'],
  ['utf-16be', 'a😀e\u0301b'],
  ['windows-1251', 'aПриветb'],
])('%s against iconv-lite', (encoding, sample) => {
  const encode = (text) => iconv.encode(text, encoding);
  const longestPieces = (units, limit) =>
    units.reduce(
      (pieces, unit) =>
        encode(pieces.at(-1) + unit).length <= limit ? pieces.with(-1, pieces.at(-1) + unit) : [...pieces, unit],
      [''],
    );

  it.each([
    ['codePoint', 4],
    ['codePoint', 5],
    ['grapheme', 5],
    ['grapheme', 8],
  ])('splits at each %s, limit %i', async (boundary, limit) => {
    const units =
      boundary === 'grapheme' ? Array.from(new Intl.Segmenter().segment(sample), (part) => part.segment) : [...sample];
    const pieces = longestPieces(units, limit);
    const { values } = await checkChunkings(encode(sample), splitByEncodedLength(limit, { encoding, boundary }), {
      frames: true,
    });
    expect(values.map((piece) => iconv.decode(piece, encoding))).toEqual(pieces);
    expect(record(of(sample).pipe(splitByEncodedLength(limit, { encode, boundary }))).values).toEqual(pieces);
  });

  it('decodes and encodes', async () => {
    expect(await checkChunkings(encode(sample), decodeText({ encoding }))).toEqual({ values: [sample] });
    const options = /^(utf|windows)/.test(encoding) ? { encoding } : { encode };
    expect(encode(sample).equals(record(of(sample).pipe(encodeText(options))).bytes)).toBe(true);
  });
});

it.each([
  ['gb18030', '["😀"]\ufffd"'],
  ['euc-jp', '["丂"]丂"'],
])('decodes %s under every chunking, where a long character comes before punctuation', async (encoding, sample) => {
  for (const text of [sample.slice(0, 6), sample]) {
    const { values, error } = await checkChunkings(iconv.encode(text, encoding), decodeText({ encoding }));
    expect([values.join(''), error]).toEqual([text, undefined]);
  }
});

it('skips the line of a broken four-byte character in GB18030, and no other', () => {
  const input = Buffer.from('a\x841x\nb\n', 'latin1');
  const { values, ending } = record(of(input).pipe(splitLines({ encoding: 'gb18030', onSkip() {} })));
  expect([values, ending]).toEqual([['b'], 'complete']);
});
