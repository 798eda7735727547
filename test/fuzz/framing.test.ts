import assert from 'node:assert/strict';
import fc from 'fast-check';
import { from, map, Observable, pipe } from 'rxjs';
import { record } from '../support/streams.js';
import { asValues, native, runEverywhere } from './bothPlatforms.js';
import { damage, edits, oneOfBytes, property, sizes } from './property.js';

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

/** The operator that `make` gives, with each report among its frames. */
const withReports = (make) => (lib) => (source$) =>
  new Observable((subscriber) =>
    source$.pipe(make(lib, ({ code, offset }) => subscriber.next(`${code}@${offset}`))).subscribe(subscriber),
  );

property(
  'splitOn with onSkip reports just the frames that are too long',
  [word(1, 4), word(0, 40), fc.nat(25), fc.boolean(), sizes],
  (delimiter, text, maxFrameBytes, keepDelimiter, chunkSizes) => {
    let offset = 0;
    const expected = text.split(delimiter).flatMap((frame, i, { length }) => {
      const start = offset;
      offset += frame.length + delimiter.length;
      if (frame.length > maxFrameBytes) return `LIMIT@${start}`;
      if (i === length - 1 && frame === '') return [];
      return [new TextEncoder().encode(keepDelimiter && i < length - 1 ? frame + delimiter : frame)];
    });
    const make = withReports((lib, onSkip) => lib.splitOn(delimiter, { maxFrameBytes, keepDelimiter, onSkip }));
    assert.deepEqual(runEverywhere(make, Buffer.from(text), chunkSizes, asValues), {
      output: expected,
      ending: 'complete',
    });
  },
);

property(
  'splitLengthPrefixed with onSkip gives every frame that fits, and reports each other',
  [messages, layout, fc.nat(250), sizes],
  (sent, options, maxFrameBytes, chunkSizes) => {
    const frames = record(from(sent).pipe(native.prefixLength(options))).values;
    let offset = 0;
    const expected = sent.map((message, i) => {
      offset += frames[i].length;
      const payload = message.slice(options.lengthOffset);
      if (payload.length > maxFrameBytes) return `LIMIT@${offset - frames[i].length}`;
      return options.keepHeader ? frames[i] : payload;
    });
    const make = withReports((lib, onSkip) => lib.splitLengthPrefixed({ ...options, maxFrameBytes, onSkip }));
    assert.deepEqual(runEverywhere(make, Buffer.concat(frames), chunkSizes, asValues), {
      output: expected,
      ending: 'complete',
    });
  },
);

/** The frames of a whole input with a one-byte length, trying each byte in turn, and where each gap between them starts. */
function searched(input, { magic, lengthOffset, lengthAdjustment, maxFrameBytes, keepHeader }) {
  const frames = [];
  const gaps = [];
  for (let at = 0, inGap = false; at < input.length;) {
    const start = at + lengthOffset + 1;
    const size = input[start - 1] + lengthAdjustment;
    const hasMagic = magic.every((byte, i) => at + i >= input.length || input[at + i] === byte);
    if (hasMagic && start > input.length) return { frames, gaps, ending: inGap ? 'complete' : 'TRUNCATED' };
    if (hasMagic && size >= 0 && size <= maxFrameBytes) {
      if (start + size > input.length) return { frames, gaps, ending: 'TRUNCATED' };
      frames.push(input.slice(keepHeader ? at : start, start + size));
      [at, inGap] = [start + size, false];
    } else {
      if (!inGap) gaps.push(at);
      [at, inGap] = [at + 1, true];
    }
  }
  return { frames, gaps, ending: 'complete' };
}

const lineBytes = (minLength, maxLength) =>
  fc
    .array(oneOfBytes('\0\x01\x01\x02\x02\x03\x04'), { minLength, maxLength, size: 'max' })
    .map((all) => Uint8Array.from(all));

property(
  'magic finds in noise what a search of the whole input finds',
  [lineBytes(1, 2), fc.nat(1), fc.constantFrom(0, -1), fc.nat(3), fc.boolean(), lineBytes(0, 80), sizes],
  (magic, typeBytes, lengthAdjustment, maxFrameBytes, keepHeader, input, chunkSizes) => {
    const lengthOffset = magic.length + typeBytes;
    const options = { prefix: 'u8', magic, lengthOffset, lengthAdjustment, maxFrameBytes, keepHeader };
    const { frames, gaps, ending } = searched(input, options);
    const make = withReports((lib, onSkip) => lib.splitLengthPrefixed({ ...options, onSkip }));
    const result = runEverywhere(make, input, chunkSizes, asValues);
    const isReport = (value) => typeof value === 'string';
    const firstReports = result.output.filter((value, i, all) => isReport(value) && !isReport(all[i - 1]));
    assert.deepEqual([result.output.filter((value) => !isReport(value)), result.ending], [frames, ending]);
    assert.deepEqual(
      firstReports.map((report) => Number(report.split('@')[1])),
      gaps,
    );

    const strict = runEverywhere((lib) => lib.splitLengthPrefixed(options), input, chunkSizes, asValues);
    const before = gaps.length > 0 ? result.output.findIndex(isReport) : Infinity;
    assert.deepEqual(strict, { output: frames.slice(0, before), ending: firstReports[0]?.split('@')[0] ?? ending });
  },
);
