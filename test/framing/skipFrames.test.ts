import { of, Subject, takeUntil } from 'rxjs';
import { splitLengthPrefixed, splitOn } from 'rxjs-bytes';
import { chunkings, hex } from 'rxjs-bytes/testing';
import { describe, expect, it } from 'vitest';
import { bytes, join, record, recordHolding, run, runOpen, text } from '../support/streams.js';

/** Frames and reports in the order that they came, and the ending. It must be one and the same under every chunking. */
function eventsOf(make, input, { open = false } = {}) {
  const results = [...chunkings(bytes(input))].map((chunks) => {
    const events = [];
    const messages = [];
    const onSkip = (error) => [events.push(`${error.code}@${error.offset}`), messages.push(error.message)];
    const source = new Subject();
    const log = record(source.pipe(make(onSkip)), (frame) => events.push(text(frame)));
    for (const chunk of chunks) source.next(chunk);
    if (!open) source.complete();
    return { events: [...events, log.ending], messages };
  });
  for (const result of results) expect(result).toEqual(results[0]);
  return results[0].events;
}

describe('splitOn with onSkip', () => {
  it.each([
    ['a long frame', '\n', {}, `a\n${'x'.repeat(20)}\nb\n`, ['a', 'LIMIT@2', 'b', 'complete']],
    ['two in a row', '\n', {}, 'xxxx\nyyyy\n\nabc', ['LIMIT@0', 'LIMIT@5', '', 'abc', 'complete']],
    ['a delimiter that overlaps a false start', 'aab', {}, 'xxxxaaabokaab', ['LIMIT@0', 'ok', 'complete']],
    ['a kept delimiter', '--', { keepDelimiter: true }, 'abc--abcd--e--', ['abc--', 'LIMIT@5', 'e--', 'complete']],
    ['a long last frame', '\n', {}, 'a\nxxxxx', ['a', 'LIMIT@2', 'complete']],
    ['one that only the end makes too long', '--', {}, 'abc-', ['LIMIT@0', 'complete']],
    ['one that had to end', '\n', { remainder: 'error' }, 'xxxxx', ['LIMIT@0', 'TRUNCATED']],
  ])('%s', (_, delimiter, options, input, events) => {
    expect(eventsOf((onSkip) => splitOn(delimiter, { ...options, maxFrameBytes: 3, onSkip }), input)).toEqual(events);
  });

  it('reports a frame before it ends', () => {
    const make = (onSkip) => splitOn(0, { maxFrameBytes: 3, onSkip });
    expect(eventsOf(make, 'abcd', { open: true })).toEqual(['LIMIT@0', 'open']);
  });
});

describe('splitLengthPrefixed with onSkip', () => {
  it.each([
    ['a long frame', {}, '01 61 04 01620163 01 64', ['a', 'LIMIT@2', 'd', 'complete']],
    ['two in a row', {}, '04 00000000 05 0000000000 00', ['LIMIT@0', 'LIMIT@5', '', 'complete']],
    ['a kept header', { keepHeader: true }, '04 00000000 01 61', ['LIMIT@0', '\x01a', 'complete']],
    ['a negative size', { lengthAdjustment: -1 }, '00 02 61', ['INVALID_DATA@0', 'a', 'complete']],
    ['a cut frame', {}, '01 61 02 62', ['a', 'TRUNCATED']],
    ['a length that swallows the rest', {}, 'ff 01 61 01 62', ['LIMIT@0', 'TRUNCATED']],
    ['a varint with no end', { prefix: 'varint' }, '80'.repeat(10) + '01 61', ['INVALID_DATA']],
  ])('%s', (_, options, input, events) => {
    const make = (onSkip) => splitLengthPrefixed({ prefix: 'u8', maxFrameBytes: 3, ...options, onSkip });
    expect(eventsOf(make, hex(input))).toEqual(events);
  });
});

describe('magic', () => {
  it('finds the frames after noise, on a line that stays open', () => {
    const make = (onSkip) => splitLengthPrefixed({ prefix: 'u16le', lengthOffset: 1, magic: hex('3c'), onSkip });
    const events = eventsOf(make, hex('ff 3c 0200 6869 3c 0200 6f6b'), { open: true });
    expect(events).toEqual(['INVALID_DATA@0', 'hi', 'ok', 'open']);
  });

  it.each([
    ['a run of noise', '0102030405 aa55 01 61', ['INVALID_DATA@0', 'a', 'complete']],
    ['noise in two places', '00 aa55 01 61 00 aa55 01 62', ['INVALID_DATA@0', 'a', 'INVALID_DATA@5', 'b', 'complete']],
    ['half of the magic', 'aa aa55 01 61', ['INVALID_DATA@0', 'a', 'complete']],
    ['a frame that starts in a bad header', 'aa55 aa55 01 61', ['LIMIT@0', 'a', 'complete']],
    ['false starts within noise', '00 aa55ff aa00 aa55 01 61', ['INVALID_DATA@0', 'a', 'complete']],
    ['two long frames', 'aa5504 00000000 aa5504 aa55ff00 aa5500', ['LIMIT@0', 'LIMIT@7', '', 'complete']],
    ['magic in a payload', 'aa55 03 aa5500 aa55 01 61', ['\ufffdU\0', 'a', 'complete']],
    ['noise at the end', 'aa55 01 61 00 aa55', ['a', 'INVALID_DATA@4', 'complete']],
    ['a cut header', 'aa55 01 61 aa', ['a', 'TRUNCATED']],
    ['a cut frame after noise', '00 aa55 02 61', ['INVALID_DATA@0', 'TRUNCATED']],
  ])('%s', (_, input, events) => {
    const make = (onSkip) => splitLengthPrefixed({ prefix: 'u8', magic: hex('aa55'), maxFrameBytes: 3, onSkip });
    expect(eventsOf(make, hex(input))).toEqual(events);
  });

  it('gets past a varint with no end', () => {
    const make = (onSkip) => splitLengthPrefixed({ prefix: 'varint', magic: '<', onSkip });
    expect(eventsOf(make, join('<', hex('80'.repeat(12)), '<\x01a'))).toEqual(['INVALID_DATA@0', 'a', 'complete']);
  });

  it('without onSkip, fails at the first wrong byte', () => {
    const log = runOpen(splitLengthPrefixed({ prefix: 'u8', magic: 'RX', lengthOffset: 3 }), 'RX1\x01a', 'Q');
    expect([log.texts, log.error]).toMatchObject([['a'], { code: 'INVALID_DATA', offset: 5 }]);
    expect(log.error.message).toContain('magic ("RX")');
  });

  it('refuses options that cannot be meant', () => {
    expect(() => splitLengthPrefixed({ magic: 'RX', lengthOffset: 1 })).toThrow(/at least 2/);
    expect(() => splitLengthPrefixed({ magic: '' })).toThrow(RangeError);
    expect(() => splitLengthPrefixed({ magic: 0xaa55 })).toThrow(RangeError);
  });
});

describe.each([
  ['splitOn', (onSkip) => splitOn(',', { maxFrameBytes: 1, onSkip }), 'a,', 'xx,'],
  [
    'splitLengthPrefixed',
    (onSkip) => splitLengthPrefixed({ prefix: 'u8', maxFrameBytes: 1, onSkip }),
    '\x01a',
    '\x02xx',
  ],
  [
    'magic',
    (onSkip) => splitLengthPrefixed({ prefix: 'u8', magic: '<', maxFrameBytes: 1, onSkip }),
    '<\x01a',
    '<\x02xx',
  ],
])('onSkip of %s', (_, make, good, bad) => {
  it('ends the stream with what it throws', () => {
    const failure = new Error('enough');
    const onSkip = () => {
      throw failure;
    };
    const log = run(make(onSkip), good + bad + good);
    expect([log.texts, log.error]).toEqual([['a'], failure]);
  });

  it('is not called after it has unsubscribed', () => {
    const skips = new Subject();
    let calls = 0;
    const operator = make(() => skips.next(calls++));
    const log = record(of(bytes(bad + bad + good)).pipe(operator, takeUntil(skips)));
    expect([calls, log.values, log.ending]).toEqual([1, [], 'complete']);
  });

  it('loses nothing while the stream is held', async () => {
    let calls = 0;
    const log = recordHolding(of(bytes((good + good + bad).repeat(3))).pipe(make(() => calls++)));
    expect([log.values.length, calls]).toEqual([1, 0]);
    await log.releaseToEnd();
    expect([log.text, calls, log.ending]).toEqual(['aaaaaa', 3, 'complete']);
  });

  it('must be a function', () => {
    expect(() => make(true)).toThrow(/onSkip must be a function/);
  });
});
