import assert from 'node:assert/strict';
import fc from 'fast-check';
import { from } from 'rxjs';
import { expect, it } from 'vitest';
import { noise, record } from '../support/streams.js';
import { native, portable, runEverywhere } from './bothPlatforms.js';
import { damage, edits, oneOfBytes, property, sizes } from './property.js';

const data = fc.tuple(fc.nat(1500), fc.nat()).map(([length, seed]) => Buffer.from(noise(length, seed)));

function inLines(digits, lineLength, ending) {
  return lineLength ? (digits.match(new RegExp(`.{1,${lineLength}}`, 'g')) ?? []).join(ending) : digits;
}

property(
  'encodeBase64 gives what Buffer does, in lines of any length',
  [
    data,
    fc.record({
      lineLength: fc.oneof(fc.nat(20), fc.nat(200)),
      lineEnding: fc.constantFrom('\n', '\r\n'),
      alphabet: fc.constantFrom('base64', 'base64url'),
      padding: fc.boolean(),
    }),
    sizes,
  ],
  (bytes, options, chunkSizes) => {
    const bare = bytes.toString(options.alphabet).replaceAll('=', '');
    const digits = options.padding ? bare.padEnd(Math.ceil(bare.length / 4) * 4, '=') : bare;
    const { output } = runEverywhere((lib) => lib.encodeBase64(options), bytes, chunkSizes);
    assert.equal(output.toString('latin1'), inLines(digits, options.lineLength, options.lineEnding));
  },
);

property(
  'decodeHex gives what Buffer does, up to the first byte that is neither a digit nor white space',
  [data, edits(6, fc.oneof(oneOfBytes(' \r\n\t\fABCDEF'), oneOfBytes('/:@G`g\x10\xb0'), fc.nat(255))), sizes],
  (bytes, changes, chunkSizes) => {
    const input = damage(Buffer.from(bytes.toString('hex')), changes);
    const good = /^[\da-fA-F \t\n\f\r]*/.exec(Buffer.from(input).toString('latin1'))[0];
    const digits = good.replace(/\s/g, '');
    const ending = good.length < input.length ? 'INVALID_DATA' : digits.length % 2 ? 'TRUNCATED' : 'complete';
    assert.deepEqual(
      runEverywhere(
        (lib) => lib.decodeHex(),
        input,
        chunkSizes,
        (log) => [Buffer.from(log.bytes), log.error?.offset],
      ),
      { output: [Buffer.from(digits, 'hex'), ending === 'complete' ? undefined : good.length], ending },
    );
  },
);

it.each(Object.entries({ native, portable }))('takes a large view at an odd address, %s', (_, lib) => {
  const bytes = Buffer.from(noise(200_003).buffer, 1);
  const through = (input, operator) => Buffer.from(record(from([input]).pipe(operator)).bytes);
  const hex = bytes.toString('hex');
  expect([
    String(through(bytes, lib.encodeHex())) === hex,
    through(Buffer.from(`x${hex.toUpperCase()}`).subarray(1), lib.decodeHex()).equals(bytes),
    through(` ${hex}`, lib.decodeHex()).equals(bytes),
    String(through(bytes, lib.encodeBase64({ lineLength: 76 }))) === inLines(bytes.toString('base64'), 76, '\n'),
  ]).toEqual([true, true, true, true]);
});
