import assert from 'node:assert/strict';
import fc from 'fast-check';
import { from, map, pipe } from 'rxjs';
import { record } from '../support/streams.js';
import { asValues, native, runEverywhere } from './bothPlatforms.js';
import { damage, edits, property, sizes } from './property.js';

const LIMIT = 300;
const prefix = fc.constantFrom('u8', 'u16be', 'u16le', 'u24be', 'u24le', 'u32be', 'u32le', 'u64be', 'u64le', 'varint');
const messages = fc.array(
  fc.oneof(fc.nat(4), fc.nat(250)).map((length) => new Uint8Array(length + 2).map((_, i) => i * length)),
  { maxLength: 4 },
);

/** Reads a whole input with BigInt arithmetic. */
function reference(input, { prefix, lengthOffset, lengthAdjustment, keepHeader }) {
  const output = [];
  for (let at = 0; at < input.length;) {
    const rest = [...input.subarray(at + lengthOffset, at + lengthOffset + 10)];
    const width = prefix === 'varint' ? rest.findIndex((byte) => byte < 128) + 1 : parseInt(prefix.slice(1)) / 8;
    if (width === 0 && rest.length === 10) return { output, ending: 'INVALID_DATA' };
    if (width === 0 || rest.length < width) return { output, ending: 'TRUNCATED' };
    const digits = prefix.endsWith('be') ? rest.slice(0, width) : rest.slice(0, width).reverse();
    const base = prefix === 'varint' ? 128n : 256n;
    const size = Number(
      digits.reduce((sum, byte) => sum * base + (BigInt(byte) % base), 0n) + BigInt(lengthAdjustment),
    );
    if (size < 0 || size > LIMIT) return { output, ending: size < 0 ? 'INVALID_DATA' : 'LIMIT' };
    const start = at + lengthOffset + width;
    if (start + size > input.length) return { output, ending: 'TRUNCATED' };
    output.push(input.slice(keepHeader ? at : start, start + size));
    at = start + size;
  }
  return { output, ending: 'complete' };
}

const layout = fc.record({
  prefix,
  lengthOffset: fc.nat(2),
  lengthAdjustment: fc.integer({ min: -3, max: 0 }),
  keepHeader: fc.boolean(),
});

property(
  'length prefixes round-trip, and damaged ones read as a plain parser reads them',
  [messages, layout, edits(2), sizes],
  (sent, options, changes, chunkSizes) => {
    const wire = record(from(sent).pipe(native.prefixLength(options))).bytes;
    assert.deepEqual(
      reference(wire, { ...options, keepHeader: false }).output,
      sent.map((message) => message.slice(options.lengthOffset)),
    );
    const input = damage(wire, changes);
    assert.deepEqual(
      runEverywhere(
        (lib) => lib.splitLengthPrefixed({ ...options, maxFrameBytes: LIMIT }),
        input,
        chunkSizes,
        asValues,
      ),
      reference(input, options),
    );
  },
);

const word = (minLength, maxLength) =>
  fc.string({ unit: fc.constantFrom('a', 'a', 'b', 'c'.repeat(20)), minLength, maxLength, size: 'max' });

property('splitOn cuts as String#split does', [word(1, 4), word(0, 40), sizes], (delimiter, text, chunkSizes) => {
  const frames = text.split(delimiter);
  if (frames.at(-1) === '') frames.pop();
  assert.deepEqual(
    runEverywhere(
      (lib) => lib.splitOn(delimiter),
      Buffer.from(text),
      chunkSizes,
      (log) => log.texts,
    ).output,
    frames,
  );
});

property(
  'padded records round-trip',
  [fc.array(fc.uint8Array({ min: 1, maxLength: 10 })), sizes],
  (records, chunkSizes) => {
    const wire = record(from(records).pipe(native.padFixed(10))).bytes;
    assert.deepEqual(
      runEverywhere((lib) => pipe(lib.splitFixed(10), map(lib.beforeNul)), wire, chunkSizes, asValues).output,
      records,
    );
  },
);
