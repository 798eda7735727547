import * as pako from 'pako';
import { from } from 'rxjs';
import { deflate, inflateMessages } from 'rxjs-bytes';
import { hex } from 'rxjs-bytes/testing';
import { describe, expect, it } from 'vitest';
import { bytes, join, noise, record, run, runOpen, S, same, Z } from '../support/streams.js';

/** One flushed message for each of `plains`, which must be under 64 KiB. */
const flushed = (format, ...plains) => runOpen(deflate({ format, flush: true }), ...plains).values;

it.each([
  ['a compressed block', ['f248cdc9c90700'], ['Hello']],
  ['a shared window', ['f248cdc9c90700', 'f200110000'], ['Hello', 'Hello']],
  ['a stored block', ['000500faff48656c6c6f00'], ['Hello']],
  ['a final block', ['f348cdc9c9070000', 'f248cdc9c90700'], ['Hello', 'Hello']],
  ['a window shared past a final block', ['f348cdc9c9070000', 'f200110000'], ['Hello', 'Hello']],
  ['two blocks', ['f248050000 00ffff cac9c90700'], ['Hello']],
  ['empty messages', ['00', '', 'f248cdc9c90700', '', '00'], ['', '', 'Hello', '', '']],
  ['an empty final block, less its last four bytes', ['f248cdc9c9070000 00ffff 01', 'f200110000'], ['Hello', 'Hello']],
  [
    'a final block whose data looks like a flush',
    ['010400fbff0000ffff', 'f248cdc9c90700'],
    ['\0\0\ufffd\ufffd', 'Hello'],
  ],
])('reads the forms of RFC 7692: %s', (_, messages, texts) => {
  expect(run(inflateMessages(), ...messages.map((message) => hex(message)))).toMatchObject({
    texts,
    ending: 'complete',
  });
});

it('goes on after a message that ends in a final block, with or without the end of a flush', () => {
  const [two] = flushed('raw', 'two');
  for (const second of [two, two.subarray(0, -4)])
    expect(run(inflateMessages({ format: 'raw' }), pako.deflateRaw('one'), second).texts).toEqual(['one', 'two']);
});

it('keeps a full window past final blocks', () => {
  const history = noise(100_000);
  const again = history.subarray(-32_000, -31_000);
  const reference = pako.deflateRaw(again, { dictionary: history });
  expect(reference.length).toBeLessThan(100);
  const messages = [0, 1, 2, 3].map((i) => pako.deflateRaw(history.subarray(i * 25_000, (i + 1) * 25_000)));
  for (const before of [messages, [pako.deflateRaw(history)]])
    expect(run(inflateMessages(), ...before, reference).values.at(-1)).toEqual(again);
});

describe.each(['raw', 'zlib'])('%s', (format) => {
  it('gives one array for each message, at once', () => {
    const plains = ['{"op":10}', `{"d":"${'x'.repeat(2000)}"}`, '{"op":11}'];
    const log = runOpen(inflateMessages({ format }), ...flushed(format, ...plains));
    expect(log).toMatchObject({ texts: plains, ending: 'open' });
  });

  it('gives a large message whole', () => {
    const plain = join(noise(300_000), new Uint8Array(3_000_000));
    const { values } = run(inflateMessages({ format }), (format === 'raw' ? pako.deflateRaw : pako.deflate)(plain));
    expect([values.length, same(values[0], plain)]).toEqual([1, true]);
  });

  it('applies maxOutputBytes to each message', () => {
    const messages = flushed(format, 'abc', 'def', 'ghij', 'k');
    const log = run(inflateMessages({ format, maxOutputBytes: 3 }), ...messages);
    const offset = messages[0].length + messages[1].length;
    expect([log.texts, log.error]).toMatchObject([['abc', 'def'], { code: 'LIMIT', limit: 3, offset }]);
  });

  it('gives nothing of a message that is cut inside its data', () => {
    for (const plain of [bytes('hello, hello'), noise(60), noise(400).map((byte) => 97 + (byte % 7))]) {
      const [first, second] = flushed(format, 'first', plain);
      // WebSocket leaves off the end of the flush, and its empty message is the first byte of a stored block.
      const [shortest, whole] = format === 'raw' ? [second[0] === 0 ? 2 : 1, second.length - 5] : [1, second.length];
      for (let length = shortest; length < whole; length++) {
        const log = run(inflateMessages({ format }), first, second.subarray(0, length));
        expect([log.texts, log.ending]).toEqual([['first'], 'TRUNCATED']);
      }
    }
  });

  it('uses a preset dictionary', () => {
    const dictionary = join(noise(40_000), 'hello world');
    const message = (format === 'raw' ? pako.deflateRaw : pako.deflate)('hello world!', { dictionary });
    expect(run(inflateMessages({ format, dictionary }), message).texts).toEqual(['hello world!']);
    expect(run(inflateMessages({ format }), message).ending).toBe(
      format === 'raw' ? 'INVALID_DATA' : 'NEEDS_DICTIONARY',
    );
  });

  it('starts again from the dictionary after the end of a stream', () => {
    const dictionary = bytes('{"price":100,"symbol":"ACME","volume":200}');
    const plains = ['{"price":1}', '{"symbol":"ACME"}', '{"price":100,"volume":200}'];
    const messages = plains.map((plain) => (format === 'raw' ? pako.deflateRaw : pako.deflate)(plain, { dictionary }));
    expect(run(inflateMessages({ format, dictionary }), ...messages).texts).toEqual(plains);
  });

  it('keeps the dictionary and the messages since in the window of a flushed stream', () => {
    const dictionary = bytes('hello world');
    const plains = ['world, said the first', 'hello world, said the first'];
    const sender = new pako.Deflate({ raw: format === 'raw', dictionary });
    const messages = plains.map((plain) => {
      sender.push(plain, pako.Z_SYNC_FLUSH);
      return join(...sender.chunks.splice(0));
    });
    expect(run(inflateMessages({ format, dictionary }), ...messages).texts).toEqual(plains);
  });

  it('names the other format', () => {
    const other = format === 'raw' ? 'zlib' : 'raw';
    const { error } = run(inflateMessages({ format }), ...flushed(other, 'hello'));
    expect(error).toMatchObject({ code: 'INVALID_DATA', operator: 'inflateMessages' });
    expect(error.message).toContain(`format '${other}'`);
  });
});

it.each([
  ['whole streams', [Z, Z, S], ['hi', 'hi', 'hi'], 'complete'],
  ['a stream that ends after a flush', [S, hex('0300 013b00d2'), Z], ['hi', '', 'hi'], 'complete'],
  ['a header on its own', [S.subarray(0, 2), S.subarray(2)], ['', 'hi'], 'complete'],
  ['a wrong checksum', [S, hex('0300 013b00d3')], ['hi'], 'CHECKSUM'],
  ['no checksum', [Z.subarray(0, -4)], [], 'TRUNCATED'],
  ['half a header', [hex('78')], [], 'TRUNCATED'],
  ['junk after the end', [join(Z, 'junk')], [], 'INVALID_DATA'],
])('zlib: %s', (_, messages, texts, ending) => {
  expect(run(inflateMessages({ format: 'zlib' }), ...messages)).toMatchObject({ texts, ending });
});

it('stops a bomb at 64 MiB by default', () => {
  const [start, more] = flushed('raw', new Uint8Array(65_000), new Uint8Array(65_000));
  const log = record(from([join(start, Array(1100).fill(more))]).pipe(inflateMessages()));
  expect([log.values, log.error]).toMatchObject([[], { code: 'LIMIT', limit: 64 * 2 ** 20 }]);
});

it('refuses bad options at the call', () => {
  expect(() => inflateMessages({ format: 'gzip' })).toThrow(RangeError);
  expect(() => inflateMessages({ maxOutputBytes: -1 })).toThrow(RangeError);
});
