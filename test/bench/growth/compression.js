import { constants, deflateRawSync, gzipSync } from 'node:zlib';
import { of } from 'rxjs';
import * as lib from 'rxjs-bytes';
import { MiB } from '../data.js';
import { endless, single, stream, through } from '../growthInputs.js';

const gzipStart = Buffer.from('1f8b0808000000000003', 'hex');
const gzipEnd = Buffer.from('0003000000000000000000', 'hex');

const flushed = (plain) => deflateRawSync(plain, { finishFlush: constants.Z_SYNC_FLUSH });
const repeated = (bytes, count) => Buffer.alloc(bytes.length * count, bytes);

export const growing = [
  [
    'inflateSafe, endless file name',
    300 * MiB,
    (size) => through(stream('a', size, { start: gzipStart, end: gzipEnd }), lib.inflateSafe()),
  ],
  [
    'inflateSafe, 100,000 members and up',
    22 * 100_000,
    (size) => through(stream(gzipSync('hi'), size), lib.inflateSafe()),
  ],
  [
    'inflateMessages, small messages',
    2 * MiB,
    (size) => through(stream(flushed('hello '.repeat(50)), size, single), lib.inflateMessages()),
  ],
  [
    'inflateMessages, nothing but final blocks after a full window',
    MiB / 16,
    (size) => through(of(flushed(Buffer.alloc(MiB)), repeated(deflateRawSync(''), size / 2)), lib.inflateMessages()),
  ],
];

export const refused = [
  ['a gzip bomb', 'LIMIT', () => through(stream(gzipSync(Buffer.alloc(10 * MiB)), endless), lib.inflateSafe())],
  [
    'a message of 10 GiB',
    'LIMIT',
    () => through(of(repeated(flushed(Buffer.alloc(10 * MiB)), 1024)), lib.inflateMessages()),
  ],
];
