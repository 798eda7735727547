import { gzipSync } from 'node:zlib';
import * as lib from 'rxjs-bytes';
import { MiB } from '../data.js';
import { endless, stream, through } from '../growthInputs.js';

const gzipStart = Buffer.from('1f8b0808000000000003', 'hex');
const gzipEnd = Buffer.from('0003000000000000000000', 'hex');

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
];

export const refused = [
  ['a gzip bomb', 'LIMIT', () => through(stream(gzipSync(Buffer.alloc(10 * MiB)), endless), lib.inflateSafe())],
];
