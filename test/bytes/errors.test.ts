import { concat, NEVER, of } from 'rxjs';
import * as lib from 'rxjs-bytes';
import { expect, it } from 'vitest';
import { bytes, record, run, spy } from '../support/streams.js';

it.each([
  [() => lib.splitByEncodedLength(0), RangeError],
  [() => lib.splitByEncodedLength(4, { encoding: 'klingon' }), RangeError],
  [() => lib.splitByEncodedLength(4, { encoding: 'iso-2022-jp' }), RangeError],
  [() => lib.splitByEncodedLength(4, { boundary: 'sentence' }), RangeError],
  [() => lib.untilNul({ unitSize: 3 }), RangeError],
  [() => lib.takeWhileAscii('toString'), RangeError],
  [() => lib.inflateSafe({ format: 'zip' }), RangeError],
  [() => lib.inflateSafe({ maxRatio: NaN }), RangeError],
  [() => lib.inflateSafe({ maxOutputBytes: -1 }), RangeError],
  [() => lib.inflateSafe({ dictionary: 5 }), TypeError],
  [() => lib.deflate({ level: 10 }), RangeError],
  [() => lib.b64Between('<a>'), TypeError],
  [() => lib.b64Between('', 'x'), RangeError],
  [() => lib.b64Between({ element: '<a>' }), RangeError],
  [() => lib.b64BetweenAll('[', ']', { completeAtEnd: true }), TypeError],
  [() => lib.splitOn(''), RangeError],
  [() => lib.splitOn(256), RangeError],
  [() => lib.splitFixed(1.5), RangeError],
  [() => lib.splitFixed('2'), TypeError],
  [() => lib.splitLengthPrefixed({ prefix: 'u32' }), RangeError],
  [() => lib.encodeText({ encoding: 'gbk' }), RangeError],
  [() => lib.fromBytes([1, 2]), TypeError],
  [() => lib.fromBytes('a', { chunkSize: 0 }), RangeError],
  [() => lib.fromAsyncIterable([1]), TypeError],
  [() => lib.collectBytes(bytes('a')), TypeError],
  [() => lib.mapPaced(async () => 1, { concurrency: 0 }), RangeError],
])('a bad option throws at the call: %s', (call, type) => expect(call).toThrow(type));

it.each([
  [of('a').pipe(lib.untilNul()), 'encodeText()'],
  [of(new DataView(new ArrayBuffer(1))).pipe(lib.untilNul()), 'new Uint8Array'],
  [of(bytes('a')).pipe(lib.encodeText()), 'decodeText()'],
  [of('a', bytes('b')).pipe(lib.splitLines()), 'mixes strings and bytes'],
  [of('表').pipe(lib.splitByEncodedLength(4, { encoding: 'shift_jis' })), 'encode option'],
])('a wrong kind of value names the fix: %#', (source$, fix) => {
  expect(record(source$).error).toMatchObject({ name: 'TypeError', message: expect.stringContaining(fix) });
});

it('passes an error of a callback as it is, after the good output', () => {
  const failure = new Error();
  const log = run(
    lib.takeWhileAscii((byte) => {
      if (byte === 0x63) throw failure;
      return true;
    }),
    'abcd',
  );
  expect([log.text, log.error === failure]).toEqual(['ab', true]);
});

it('quotes little of the input, and escapes it', () => {
  const { message } = run(lib.parseNdjson(), `\x1b[31m${'secret'.repeat(100)}\n`).error;
  expect(message).toBe('parseNdjson: line 1 is not JSON: "\\x1b[31msecretsecre...". It has an unexpected "\\x1b"');
});

it('keeps instanceof exact for subclasses', () => {
  class Special extends lib.ByteStreamError {}
  const general = new lib.ByteStreamError('LIMIT', 'mine', 'too much');
  expect([
    general instanceof Special,
    new Special('LIMIT', 'a', 'b') instanceof lib.ByteStreamError,
    new Error() instanceof lib.ByteStreamError,
  ]).toEqual([false, true, false]);
});

it('collectBytes copies, stops at its limit, and aborts', async () => {
  const input = bytes('abc');
  const all = await lib.collectBytes(of(input), { maxBytes: 3 });
  expect([all, all.buffer === input.buffer]).toEqual([input, false]);

  const source = spy(concat(of(input), NEVER));
  await expect(lib.collectBytes(source, { maxBytes: 2 })).rejects.toMatchObject({ code: 'LIMIT', limit: 2 });
  await expect(lib.collectBytes(source, { signal: AbortSignal.timeout(1) })).rejects.toMatchObject({
    name: 'TimeoutError',
  });
  await expect(lib.collectBytes(source, { signal: AbortSignal.abort('no') })).rejects.toBe('no');
  expect([source.opened, source.closed]).toEqual([2, 2]);
});
