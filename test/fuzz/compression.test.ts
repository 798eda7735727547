import assert from 'node:assert/strict';
import * as zlib from 'node:zlib';
import fc from 'fast-check';
import { from, pipe } from 'rxjs';
import { noise, record } from '../support/streams.js';
import { native, portable, runEverywhere } from './bothPlatforms.js';
import { damage, edits, property, sizes } from './property.js';

const payload = fc
  .tuple(fc.nat(400), fc.nat(), fc.constantFrom(2, 16, 256))
  .map(([length, seed, variety]) => Buffer.from(noise(length, seed).map((byte) => byte % variety)));
const level = fc.constantFrom(0, 1, 6);
const field = fc.option(fc.uint8Array({ min: 1, maxLength: 6 }));

const member = fc
  .tuple(payload, level, field, field, field, fc.boolean())
  .map(([plain, level, extra, name, comment, hasCrc]) => {
    const packed = zlib.gzipSync(plain, { level });
    const header = [...packed.subarray(0, 10)];
    header[3] = (hasCrc ? 2 : 0) | (extra ? 4 : 0) | (name ? 8 : 0) | (comment ? 16 : 0);
    if (extra) header.push(extra.length, 0, ...extra);
    for (const text of [name, comment]) if (text) header.push(...text, 0);
    const crc = zlib.crc32(Buffer.from(header));
    if (hasCrc) header.push(crc & 0xff, (crc >> 8) & 0xff);
    return Buffer.concat([Buffer.from(header), packed.subarray(10)]);
  });

/** What node:zlib reads from the start of the input, and the bytes that it leaves. */
function reference(decompress, input) {
  try {
    const { buffer, engine } = decompress(input, { info: true });
    return { plain: buffer, rest: Buffer.from(input.subarray(engine.bytesWritten)) };
  } catch {
    return undefined;
  }
}

function compare(format, decompress, input, chunkSizes) {
  const { output, ending } = runEverywhere((lib) => lib.inflateSafe({ format }), input, chunkSizes);
  const expected = reference(decompress, input);
  if (expected?.rest.length === 0) assert.deepEqual([output, ending], [expected.plain, 'complete']);
  else if (expected) assert.deepEqual(output.subarray(0, expected.plain.length), expected.plain);
  // zlib takes white space after a member for a bad header, and here it is padding.
  else if (ending === 'complete' && input.length > 0)
    assert.match(Buffer.from(input).toString('latin1'), format === 'gzip' ? /[ \t\r\n\f]/ : /$./);
  return { output, ending, expected };
}

property(
  'gzip members are read as node:zlib reads them',
  [fc.array(member, { minLength: 1, maxLength: 2 }), edits(2), sizes],
  (members, changes, chunkSizes) => {
    const input = damage(Buffer.concat(members), changes);
    const { output, ending } = compare('gzip', zlib.gunzipSync, input, chunkSizes);
    const plains = members.map((packed) => zlib.gunzipSync(packed));
    const wholeMembers = [Buffer.alloc(0), ...plains, Buffer.concat(plains)];
    if (ending === 'complete') assert.ok(wholeMembers.some((plain) => plain.equals(output)));
  },
);

property(
  'zlib and raw data are read as node:zlib reads them',
  [payload, level, fc.boolean(), edits(2), sizes],
  (plain, level, raw, changes, chunkSizes) => {
    const input = damage((raw ? zlib.deflateRawSync : zlib.deflateSync)(plain, { level }), changes);
    const { ending, expected } = compare(
      raw ? 'raw' : 'zlib',
      raw ? zlib.inflateRawSync : zlib.inflateSync,
      input,
      chunkSizes,
    );
    if (expected)
      assert.equal(
        ending,
        expected.rest.every((byte) => [0, 9, 10, 12, 13, 32].includes(byte)) ? 'complete' : 'TRAILING_DATA',
      );
    runEverywhere((lib) => lib.inflateSafe({ maxOutputBytes: 200 }), input, chunkSizes);
  },
);

property(
  'deflate round-trips',
  [payload, fc.constantFrom('gzip', 'zlib', 'raw'), level, fc.boolean(), sizes],
  (plain, format, level, flush, chunkSizes) => {
    const result = runEverywhere(
      (lib) => pipe(lib.deflate({ format, level, flush }), lib.inflateSafe()),
      plain,
      chunkSizes,
    );
    assert.deepEqual(result, { output: plain, ending: 'complete' });
  },
);

property(
  'onTruncated is called just where the input would be TRUNCATED',
  [member, edits(2), sizes],
  (packed, changes, chunkSizes) => {
    const input = damage(packed, changes);
    const strict = runEverywhere((lib) => lib.inflateSafe(), input, chunkSizes);
    const isCut = strict.ending === 'TRUNCATED';
    let calls = 0;
    const onTruncated = () => calls++;
    const lenient = runEverywhere((lib) => lib.inflateSafe({ onTruncated }), input, chunkSizes);
    assert.deepEqual(lenient, { output: strict.output, ending: isCut ? 'complete' : strict.ending });
    assert.equal(calls, isCut ? 3 : 0);
  },
);

const SYNC_FLUSH = zlib.constants.Z_SYNC_FLUSH;
const conversation = fc.array(fc.tuple(payload, level, fc.constantFrom('flush', 'WebSocket', 'final')), {
  minLength: 1,
  maxLength: 4,
});

/** Each message may refer back to all before it. */
function compressEach(sent) {
  return sent.map(([plain, level, end], i) => {
    const dictionary = Buffer.concat([Buffer.alloc(0), ...sent.slice(0, i).map(([earlier]) => earlier)]);
    const packed = zlib.deflateRawSync(plain, {
      level,
      dictionary,
      ...(end !== 'final' && { finishFlush: SYNC_FLUSH }),
    });
    return end === 'WebSocket' ? packed.subarray(0, -4) : packed;
  });
}

function inflateEach(messages, options) {
  const [first, second] = [native, portable].map((lib) => {
    const { values, ending } = record(from(messages).pipe(lib.inflateMessages(options)));
    return { output: values.map((value) => Buffer.from(value)), ending };
  });
  assert.deepEqual(second, first);
  assert.match(first.ending, /^(complete|[A-Z_]+)$/);
  return first;
}

property('inflateMessages gives each message that fits', [conversation, fc.nat(800)], (sent, maxOutputBytes) => {
  const plains = sent.map(([plain]) => plain);
  const tooLarge = plains.findIndex((plain) => plain.length > maxOutputBytes);
  assert.deepEqual(
    inflateEach(compressEach(sent), { maxOutputBytes }),
    tooLarge < 0 ? { output: plains, ending: 'complete' } : { output: plains.slice(0, tooLarge), ending: 'LIMIT' },
  );
});

property(
  'a damaged message fails, or is read as node:zlib reads it',
  [payload, payload, level, fc.constantFrom('raw', 'zlib'), edits(2)],
  (first, second, level, format, changes) => {
    const messages = compressEach([first, second].map((plain) => [plain, level, 'flush']));
    if (format === 'zlib') messages[0] = Buffer.concat([Buffer.of(0x78, 0x9c), messages[0]]);
    messages[1] = damage(messages[1], changes);
    const { output, ending } = inflateEach(messages, { format });
    assert.deepEqual([output[0], output.length], [first, ending === 'complete' ? 2 : 1]);
    if (ending !== 'complete') return;
    const decompress = format === 'raw' ? zlib.inflateRawSync : zlib.inflateSync;
    const { buffer, engine } = decompress(Buffer.concat(messages), { finishFlush: SYNC_FLUSH, info: true });
    // zlib stops at a final block.
    const readAll = engine.bytesWritten === messages[0].length + messages[1].length;
    assert.deepEqual(Buffer.concat(output).subarray(0, readAll ? Infinity : buffer.length), buffer);
  },
);
