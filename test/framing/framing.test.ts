import { map, pipe } from 'rxjs';
import { padFixed, prefixLength, splitFixed, splitLengthPrefixed, splitOn } from 'rxjs-bytes';
import { checkChunkings, hex } from 'rxjs-bytes/testing';
import { expect, it } from 'vitest';
import { bytes, join, noise, run, runOpen } from '../support/streams.js';

it('splitOn finds a delimiter that overlaps a false start', () => {
  expect(run(splitOn('aab'), 'xaa', 'aby').texts).toEqual(['xa', 'y']);
});

it.each([
  [splitOn(0x2c), ['a', 'b'], 'complete'],
  [splitOn(',', { keepDelimiter: true }), ['a,', 'b'], 'complete'],
  [splitOn(',', { remainder: 'drop' }), ['a'], 'complete'],
  [splitOn(',', { remainder: 'error' }), ['a'], 'TRUNCATED'],
  [splitFixed(2, { remainder: 'emit' }), ['a,', 'b'], 'complete'],
  [splitFixed(2, { remainder: 'drop' }), ['a,'], 'complete'],
])('the options for the delimiter and the remainder: %#', (operator, texts, ending) => {
  expect(run(operator, 'a', ',b')).toMatchObject({ texts, ending });
});

it.each([
  [{}, '00000002'],
  [{ prefix: 'u8' }, '02'],
  [{ prefix: 'u16le' }, '0200'],
  [{ prefix: 'u24be' }, '000002'],
  [{ prefix: 'u24le' }, '020000'],
  [{ prefix: 'u32le' }, '02000000'],
  [{ prefix: 'u64be' }, '0000000000000002'],
  [{ prefix: 'u64le' }, '0200000000000000'],
  [{ prefix: 'varint' }, '02'],
  [{ lengthAdjustment: -4 }, '00000006'],
])('%j is %s on the wire', async (options, header) => {
  const frame = join(hex(header), 'hi');
  expect(run(prefixLength(options), 'hi').values).toEqual([frame]);
  expect(await checkChunkings(frame, splitLengthPrefixed(options), { frames: true })).toEqual({
    values: [bytes('hi')],
  });
});

it('reads and writes a field after a type byte, as PostgreSQL has it', async () => {
  const options = { lengthOffset: 1, lengthAdjustment: -4 };
  const frame = join('Q', hex('00000006'), 'hi');
  expect(run(prefixLength(options), 'Qhi').values).toEqual([frame]);
  const { values } = await checkChunkings(join(frame, frame), splitLengthPrefixed({ ...options, keepHeader: true }), {
    frames: true,
  });
  expect(values).toEqual([frame, frame]);
});

it('reads a varint over two chunks', () => {
  const varint = splitLengthPrefixed({ prefix: 'varint' });
  expect(run(varint, hex('82'), join(hex('01'), noise(130))).values).toEqual([noise(130)]);
  expect(run(varint, hex('82')).ending).toBe('TRUNCATED');
});

it.each([
  [{ prefix: 'varint' }, '80'.repeat(10), 'INVALID_DATA'],
  [{ prefix: 'u64le' }, 'ff'.repeat(8), 'LIMIT'],
  [{}, '04000001', 'LIMIT'],
  [{ lengthAdjustment: -4 }, '00000003', 'INVALID_DATA'],
])('%j refuses %s from the header alone', (options, header, code) => {
  expect(runOpen(splitLengthPrefixed(options), hex(header)).error).toMatchObject({ code, offset: 0 });
});

it('takes 100,000 tiny frames in one chunk', () => {
  expect(run(splitLengthPrefixed({ prefix: 'u8' }), new Uint8Array(200_000).fill(1)).values.length).toBe(100_000);
});

it('prefixLength refuses what its field cannot say', () => {
  expect(run(prefixLength({ prefix: 'u8' }), noise(255), noise(256))).toMatchObject({
    ending: 'LIMIT',
    values: { length: 1 },
  });
  expect(run(prefixLength({ lengthOffset: 2 }), 'a').ending).toBe('INVALID_DATA');
});

it('leaves every frame that it has made as it was, small or large', () => {
  const messages = Array.from({ length: 300 }, (_, i) => new Uint8Array(i % 50 === 49 ? 9000 : i * 3).fill(i | 1));
  const prefixed = run(prefixLength({ prefix: 'u16be' }), ...messages).values;
  const padded = run(padFixed(1000), ...messages.filter(({ length }) => length < 1000)).values;
  for (const message of messages) {
    const { length } = message;
    expect(String(prefixed.shift())).toBe(String([length >> 8, length & 0xff, ...message]));
    if (length < 1000) expect(String(padded.shift())).toBe(String([...message, ...new Uint8Array(1000 - length)]));
  }
});

it.each([
  ['prefixLength', prefixLength({ prefix: 'u8' }), '\x02ab'],
  ['padFixed', padFixed(3), 'ab\0'],
])('%s goes on when each frame is transferred as it arrives', (_, operator, frame) => {
  const transfer = map((value) => structuredClone(value, { transfer: [value.buffer] }));
  const { texts, ending } = run(pipe(operator, transfer), ...Array(10).fill('ab'));
  expect({ texts, ending }).toEqual({ texts: Array(10).fill(frame), ending: 'complete' });
});

it.each([
  [{}, bytes('INFO started'), 'Its length field, "INFO", looks like text'],
  [{ prefix: 'u32le', lengthOffset: 1 }, bytes('+OK\r\n'), 'Its length field, "OK\\x0d\\x0a", looks like text'],
  [{}, hex('7f000000'), 'Raise it, or check prefix'],
  [{ prefix: 'u16be', maxFrameBytes: 10 }, bytes('INFO'), 'Raise it, or check prefix'],
])('splitLengthPrefixed says whether a length that is too large looks like text: %j', (options, input, advice) => {
  for (const chunks of [[input], [...input].map((byte) => Uint8Array.of(byte))]) {
    const { error } = run(splitLengthPrefixed(options), ...chunks);
    expect([error.code, error.message.split('). ')[1]]).toEqual(['LIMIT', advice]);
  }
});
