import assert from 'node:assert/strict';
import * as zlib from 'node:zlib';
import fc from 'fast-check';
import { pipe } from 'rxjs';
import { noise } from '../support/streams.js';
import { runEverywhere } from './bothPlatforms.js';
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
