import { map, NEVER, pipe } from 'rxjs';
import { beforeNul, limitBytes, splitFixed, takeBytes, takeWhileAscii, tapProgress, untilNul } from 'rxjs-bytes';
import { checkChunkings, hex } from 'rxjs-bytes/testing';
import { expect, it } from 'vitest';
import { bytes, join, record, run, runOpen, text } from '../support/streams.js';

it('untilNul completes at the NUL, and emits views', () => {
  const chunk = bytes('ab\0c');
  const log = runOpen(untilNul(), chunk);
  expect([log.text, log.ending, log.values[0].buffer === chunk.buffer]).toEqual(['ab', 'complete', true]);
});

it.each([
  [2, '6100 0062 0000 63', '6100 0062'],
  [2, '6100 00', '6100 00'],
  [4, '61000000 00000001 00000000', '61000000 00000001'],
  [4, '61000000 000000', '61000000 000000'],
])('untilNul and beforeNul look for an aligned NUL of %i bytes in %s', async (unitSize, input, output) => {
  expect(join((await checkChunkings(hex(input), untilNul({ unitSize }))).values)).toEqual(hex(output));
  expect(beforeNul(hex(input), { unitSize })).toEqual(hex(output));
});

it('untilNul withholds only what may be a NUL', () => {
  expect(runOpen(untilNul({ unitSize: 2 }), hex('6100 62')).bytes).toEqual(hex('6100 62'));
});

it('beforeNul takes no index of map for an option', () => {
  expect(run(pipe(splitFixed(3), map(beforeNul)), 'a\0\0\0xybcde\0f').texts).toEqual(['a', '', 'bcd', 'e']);
});

it.each([
  ['digits', '09/', '09'],
  ['letters', 'azAZ[', 'azAZ'],
  ['letters', 'a@', 'a'],
  ['alphanumeric', 'a1Z_', 'a1Z'],
  ['printable', ' ~\x7f', ' ~'],
  [() => true, 'a\né', 'a\n'],
])('takeWhileAscii(%s) of %j', (match, input, output) => expect(run(takeWhileAscii(match), input).text).toBe(output));

it('takeWhileAscii finds a high byte at any place of any view', () => {
  for (let at = 0; at < 150; at++) {
    const chunk = new Uint8Array(153).subarray(at % 4);
    chunk[at] = 0x80;
    expect(run(takeWhileAscii(), chunk).bytes.length).toBe(at);
  }
});

it('takeBytes completes without waiting for more', () => {
  expect(runOpen(takeBytes(2), 'ab').ending).toBe('complete');
  expect(record(NEVER.pipe(takeBytes(0))).ending).toBe('complete');
});

it('limitBytes passes exactly its limit', async () => {
  expect(run(limitBytes(3), 'abc').ending).toBe('complete');
  const { values, error } = await checkChunkings('abcd', limitBytes(3));
  expect([text(join(values)), error]).toMatchObject(['abc', { code: 'LIMIT', limit: 3, offset: 3 }]);
});

it('tapProgress reports the count and the fraction', () => {
  const reports = [];
  run(
    tapProgress((progress) => reports.push(progress), { total: 4 }),
    'a',
    '',
    'bcde',
  );
  expect(reports).toEqual([
    { loaded: 1, total: 4, fraction: 0.25 },
    { loaded: 5, total: 4, fraction: 1 },
  ]);
});

it.each([
  ['letters', /[a-z]/i, 'a'],
  ['digits', /\d/, '1'],
  ['alphanumeric', /[a-z\d]/i, 'a'],
  ['printable', /[ -~]/, ' '],
])('takeWhileAscii(%s) judges every byte of a long chunk', (name, pattern, filler) => {
  const operator = takeWhileAscii(name);
  for (let byte = 0; byte < 256; byte++) {
    for (let at = 296; at < 303; at++) {
      const chunk = new Uint8Array(303).fill(filler.charCodeAt(0)).fill(byte, at, at + 1);
      expect(run(operator, chunk).bytes.length).toBe(pattern.test(String.fromCharCode(byte)) ? 303 : at);
    }
  }
});
