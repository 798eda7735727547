import assert from 'node:assert/strict';
import { isUtf8 } from 'node:buffer';
import { TextDecoder as StandardDecoder } from '@exodus/bytes/encoding.js';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { from } from 'rxjs';
import { record } from '../support/streams.js';
import { asValues, native, runEverywhere } from './bothPlatforms.js';
import { cut, damage, edits, property, sizes } from './property.js';

const textOf = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 30, size: 'max' });
const text = textOf(
  'a',
  'b'.repeat(30),
  '\n',
  '\r',
  ' ',
  '\xa0',
  'é',
  '€',
  '😀',
  '\u0301',
  '\u200d',
  '🇩',
  '한',
  '\u1161',
  '\u2028',
  '\ufffd',
  'क्',
);
const asText = (log) => log.values.join('');
const hasMark = (bytes) => /^(fffe|feff|efbbbf|0000feff)/.test(Buffer.from(bytes).toString('hex'));

property(
  'decodeText and splitLines read damaged text as TextDecoder does',
  [text, fc.constantFrom('utf-8', 'utf-16le', 'utf-16be'), edits(2), sizes],
  (original, encoding, changes, chunkSizes) => {
    const encoded = record(from(cut(original, chunkSizes)).pipe(native.encodeText({ encoding }))).bytes;
    assert.ok(iconv.encode(original, encoding).equals(encoded));
    const input = damage(encoded, changes);
    const strict = runEverywhere((lib) => lib.decodeText({ encoding }), input, chunkSizes, asText);
    const lines = runEverywhere((lib) => lib.splitLines({ encoding }), input, chunkSizes, asValues);
    if (hasMark(input)) return;

    const lenient = new TextDecoder(encoding).decode(input);
    const valid = iconv.encode(lenient, encoding).equals(input);
    assert.deepEqual([strict.ending === 'complete', lines.ending], [valid, strict.ending]);
    assert.equal(strict.output, valid ? lenient : lenient.slice(0, strict.output.length));
    if (!valid) assert.equal(lenient[strict.output.length], '\ufffd');
    const expected = strict.output.split(/\r\n|\r|\n/);
    assert.deepEqual(lines.output, valid && expected.at(-1) !== '' ? expected : expected.slice(0, -1));

    if (encoding !== 'utf-8') return;
    assert.equal(runEverywhere((lib) => lib.decodeText({ fatal: false }), input, chunkSizes, asText).output, lenient);
    assert.equal(
      runEverywhere((lib) => lib.splitByEncodedLength(5), input, chunkSizes, asValues).ending === 'complete',
      isUtf8(input),
    );
    assert.ok(
      runEverywhere((lib) => lib.splitByEncodedLength(5, { fatal: false }), input, chunkSizes).output.equals(input),
    );
  },
);

property(
  'decodeText stops where a strict decoder of a legacy encoding does',
  [
    textOf('a', '0', ' ', '表', 'あ', '丂', '😀', '\ufffd'),
    fc.constantFrom('shift_jis', 'euc-jp', 'gb18030', 'big5', 'euc-kr', 'windows-1253'),
    edits(2),
    sizes,
  ],
  (original, encoding, changes, chunkSizes) => {
    const input = damage(iconv.encode(original, encoding), changes);
    const decoder = new StandardDecoder(encoding, { fatal: true });
    const expected = { text: '', offset: 0 };
    try {
      for (; expected.offset < input.length; expected.offset++)
        expected.text += decoder.decode(input.subarray(expected.offset, expected.offset + 1), { stream: true });
      decoder.decode();
      expected.offset = undefined;
    } catch {
      // The offset is that of the byte that shows the fault.
    }
    const log = record(from(cut(input, chunkSizes)).pipe(native.decodeText({ encoding, bom: false })));
    assert.deepEqual({ text: asText(log), offset: log.error?.offset }, expected);
  },
);

const segmenter = new Intl.Segmenter();

/** Packs whole characters greedily. With words, a full piece gives back what follows its last white space. */
function reference(original, limit, encoding, boundary) {
  const size = (units) => iconv.encode(units.join(''), encoding).length;
  const units =
    boundary === 'codePoint' ? [...original] : Array.from(segmenter.segment(original), (part) => part.segment);
  const pieces = [];
  while (units.length > 0) {
    let count = 0;
    while (count < units.length && size(units.slice(0, count + 1)) <= limit) count++;
    if (count === 0) return [pieces, 'LIMIT'];
    if (boundary === 'word' && count < units.length)
      count = units.slice(0, count).findLastIndex((unit) => /[ \r\n\u2028\u3000]$/.test(unit)) + 1 || count;
    pieces.push(units.splice(0, count).join(''));
  }
  return [pieces, 'complete'];
}

const sample = fc.oneof(
  fc.tuple(text, fc.constantFrom('utf-8', 'utf-8', 'utf-16le', 'utf-16be')),
  fc.tuple(textOf('a', '0', '中', '丂', ' ', '😀', '\u0301'), fc.constant('gb18030')),
  fc.tuple(textOf('a', '\\', '表', 'ｱ', 'あ', '\u3000', '\r', '\n'), fc.constantFrom('shift_jis', 'euc-jp')),
);

property(
  'splitByEncodedLength gives the longest pieces, of strings and of bytes',
  [sample, fc.integer({ min: 1, max: 40 }), fc.constantFrom('codePoint', 'grapheme', 'word'), sizes],
  ([original, encoding], limit, boundary, chunkSizes) => {
    const expected = reference(original, limit, encoding, boundary);
    const encode = encoding.startsWith('utf') ? undefined : (part) => iconv.encode(part, encoding);
    const strings = record(
      from(cut(original, chunkSizes)).pipe(native.splitByEncodedLength(limit, { encoding, boundary, encode })),
    );
    assert.deepEqual([strings.values, strings.ending], expected);
    const { output, ending } = runEverywhere(
      (lib) => lib.splitByEncodedLength(limit, { encoding, boundary }),
      iconv.encode(original, encoding),
      chunkSizes,
      asValues,
    );
    assert.deepEqual([output.map((piece) => iconv.decode(piece, encoding)), ending], expected);
  },
);
