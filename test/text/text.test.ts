import { of } from 'rxjs';
import { decodeText, encodeText, parseNdjson, parseSse, splitByEncodedLength, splitLines } from 'rxjs-bytes';
import { checkChunkings, hex } from 'rxjs-bytes/testing';
import { describe, expect, it } from 'vitest';
import { bytes, join, record, run, runOpen, utf16 } from '../support/streams.js';

const onStrings = (operator, ...strings) => record(of(...strings).pipe(operator));

describe('splitByEncodedLength', () => {
  it.each([
    [['aé€😀'], 4, {}, ['aé', '€', '😀']],
    [['a\ud83d', '\ude00b'], 4, {}, ['a', '😀', 'b']],
    [['a\ud83d', 'b\ud83d'], 4, {}, ['a\ud83d', 'b\ud83d']],
    [['a😀b'], 5, { encoding: 'utf-16le' }, ['a', '😀', 'b']],
    [['aé€'], 2, { encoding: 'windows-1252' }, ['aé', '€']],
    [['abc'], 8, { encoding: 'utf-32', encode: () => new Uint8Array(4) }, ['ab', 'c']],
    [['abe', '\u0301\r', '\n'], 4, { boundary: 'grapheme' }, ['ab', 'e\u0301', '\r\n']],
    [['🇩🇪🇫🇷🇮🇹'], 20, { boundary: 'grapheme' }, ['🇩🇪🇫🇷', '🇮🇹']],
    [['see the manual'], 10, { boundary: 'word' }, ['see the ', 'manual']],
    [['a b', 'cdefg h'], 4, { boundary: 'word' }, ['a ', 'bcde', 'fg h']],
    [['a 5\xa0km'], 6, { boundary: 'word' }, ['a ', '5\xa0km']],
    [['a bc\r', '\nd'], 5, { boundary: 'word' }, ['a ', 'bc\r\nd']],
    [['a b \u0301c'], 6, { boundary: 'word' }, ['a ', 'b \u0301c']],
  ])('cuts %j at %i', (strings, limit, options, pieces) => {
    expect(onStrings(splitByEncodedLength(limit, options), ...strings)).toMatchObject({
      values: pieces,
      ending: 'complete',
    });
  });

  it('fails on one character over the limit, after the pieces before it', () => {
    for (const input of ['a😀', bytes('a😀')]) {
      const log = onStrings(splitByEncodedLength(3), input);
      expect([log.values.length, log.error]).toMatchObject([1, { code: 'LIMIT', limit: 3, offset: 1 }]);
    }
  });

  it('cuts pieces larger than its scratch memory', () => {
    const log = onStrings(splitByEncodedLength(100_001), `a${'😀'.repeat(60_000)}`);
    expect(log.values.map((piece) => bytes(piece).length)).toEqual([100_001, 100_000, 40_000]);
  });

  it('emits a full piece at once', () => expect(runOpen(splitByEncodedLength(3), 'aé').texts).toEqual(['aé']));

  it('follows a byte order mark, and keeps it', async () => {
    const { values } = await checkChunkings(utf16('\ufeff😀a', 'be'), splitByEncodedLength(5), { frames: true });
    expect(values).toEqual([hex('feff'), hex('d83dde00'), hex('0061')]);
  });

  it('passes bad bytes when not fatal', async () => {
    const { values } = await checkChunkings(hex('ff c3a9 e282'), splitByEncodedLength(2, { fatal: false }), {
      frames: true,
    });
    expect(values).toEqual([hex('ff'), hex('c3a9'), hex('e282')]);
  });
});

describe('decodeText', () => {
  it.each([
    ['e282ac', {}, '€'],
    ['8092', { encoding: 'windows-1252' }, '€’'],
    ['efbbbf e282ac', { encoding: 'windows-1252' }, '€'],
    ['efbbbf efbbbf', {}, '\ufeff'],
    ['feff d83dde00', {}, '😀'],
    ['ef', { encoding: 'latin1' }, 'ï'],
    ['61 ff e282', { fatal: false }, 'a\ufffd\ufffd'],
    ['8431a437 9439c933', { encoding: 'gb18030' }, '\ufffd\u{1f3ff}'],
    ['1b2442 2422 1b2842', { encoding: 'iso-2022-jp' }, 'あ'],
    ['81308130', { encoding: 'gb18030' }, '\x80'],
  ])('reads %s with %j', async (input, options, output) => {
    const { values, error } = await checkChunkings(hex(input), decodeText(options));
    expect([values.join(''), error]).toEqual([output, undefined]);
  });

  it.each(['le', 'be'])('does not pass UTF-16%s with no BOM off as UTF-8, unless told to', async (order) => {
    const input = utf16('name,age', order);
    expect((await checkChunkings(input, decodeText())).error.message).toContain(`'utf-16${order}'`);
    expect(run(decodeText({ encoding: 'utf-8' }), input).bytes).toEqual(input);
  });

  it('names the place, the encoding and the options', () => {
    const { error } = run(decodeText(), hex('efbbbf 61 e2'), hex('82 61'));
    expect(error).toMatchObject({
      code: 'INVALID_DATA',
      offset: 4,
      message: expect.stringMatching(/utf-8.*encoding.*fatal/),
    });
  });
});

describe('encodeText', () => {
  it.each([
    [['\ud83d', '\ude00'], {}, 'f09f9880', 'complete'],
    [['a\ud83d', '\ude00'], { encoding: 'utf-16be' }, '0061 d83dde00', 'complete'],
    [['я'], { encoding: 'koi8-r' }, 'd1', 'complete'],
    [['a\ude00'], {}, '61', 'INVALID_DATA'],
    [['a\ud83d'], {}, '61', 'TRUNCATED'],
    [['a\ud83d'], { fatal: false }, '61 efbfbd', 'complete'],
    [['aé'], { encoding: 'ascii' }, '61', 'INVALID_DATA'],
    [['é€😀'], { encoding: 'latin1', fatal: false }, 'e9 3f 3f', 'complete'],
  ])('writes %j with %j', (strings, options, output, ending) => {
    expect(onStrings(encodeText(options), ...strings)).toMatchObject({ bytes: hex(output), ending });
  });
});

describe('splitLines', () => {
  it('joins a CRLF over an empty chunk', () =>
    expect(run(splitLines(), 'a\r', '', '\nb\n').values).toEqual(['a', 'b']));
  it('emits at a CR at once', () => expect(runOpen(splitLines(), 'a\r').values).toEqual(['a']));
  it('limits lines, not chunks', () =>
    expect(run(splitLines({ maxLineBytes: 3 }), 'ab\ncd\nef\n').values).toEqual(['ab', 'cd', 'ef']));
  it('takes strings', () =>
    expect(onStrings(splitLines({ maxLineBytes: 4 }), '\ufeffa\n\ud83d', '\ude00').values).toEqual(['a', '😀']));

  it('gathers one 20 MB line', () => {
    const { values } = run(splitLines(), ...Array(1221).fill(new Uint8Array(16_384).fill(0x61)), '\nb');
    expect(values.map((line) => line.length)).toEqual([1221 * 16_384, 1]);
  });
});

describe.each([
  ['a BOM', (file) => `\ufeff${file}`],
  ['CRLF', (file) => file.replaceAll('\n', '\r\n')],
  ['CR', (file) => file.replaceAll('\n', '\r')],
  ['no last newline', (file) => file.trimEnd()],
  ['UTF-16LE', (file) => utf16(`\ufeff${file.replaceAll('\n', '\r\n')}`)],
  ['UTF-16BE', (file) => utf16(`\ufeff${file}`, 'be')],
])('a file saved with %s', (_, save) => {
  const read = (operator, file) => checkChunkings(save(file), operator, { frames: true });
  it('gives the same lines', async () =>
    expect(await read(splitLines(), 'é\n\n😀\n')).toEqual({ values: ['é', '', '😀'] }));
  it('gives the same JSON', async () =>
    expect(await read(parseNdjson(), '["é"]\n\n\ufeff2\n')).toEqual({ values: [['é'], 2] }));
  it('gives the same line number', async () => {
    expect((await read(parseNdjson(), '1\n\n{bad\n')).error).toMatchObject({
      code: 'INVALID_DATA',
      line: 3,
      message: expect.stringContaining('line 3'),
    });
  });
});

it('parseNdjson names the cause in a code page, and in UTF-16 with no BOM', () => {
  expect(run(parseNdjson(), join('1\n"', hex('e9'), '"\n')).error).toMatchObject({
    line: 2,
    message: expect.stringMatching(/line 2.*encoding/),
  });
  expect(run(parseNdjson(), '[\n  1\n]').error.message).toContain('JSON document');
  expect(run(parseNdjson(), utf16('[1]\n')).error.message).toContain('UTF-16');
});

it('parseSse reports retry, emits at a CR at once, and may drop a cut-off event', () => {
  const retries = [];
  expect(runOpen(parseSse({ onRetry: (ms) => retries.push(ms) }), 'retry: 30\rdata: a\r\r').values).toEqual([
    { data: 'a' },
  ]);
  expect(retries).toEqual([30]);
  expect(run(parseSse({ allowTruncated: true }), 'data: a')).toMatchObject({ values: [], ending: 'complete' });
  expect(run(parseSse(), 'data: a\n\n: ping\n').ending).toBe('complete');
});
