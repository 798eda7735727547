import * as lib from 'rxjs-bytes';
import { MiB } from '../data.js';
import { endless, single, slivers, stream, through } from '../growthInputs.js';

export const growing = [
  [
    'splitOn, near-miss delimiter',
    6 * MiB,
    (size) => through(stream('a', size), lib.splitOn(`${'a'.repeat(1000)}b`)),
    'frame',
  ],
  ['splitOn, one frame in one-byte chunks', MiB, (size) => through(stream('a', size, single), lib.splitOn(0)), 'frame'],
  [
    'splitLengthPrefixed, tiny frames',
    10 * MiB,
    (size) => through(stream('\x03abc', size), lib.splitLengthPrefixed({ prefix: 'u8' })),
  ],
  ['splitOn, slivers of large chunks', 400 * MiB, (size) => through(slivers(size), lib.splitOn(0))],
];

export const refused = [
  [
    'an endless frame of 16-byte chunks',
    'LIMIT',
    () => through(stream('a', endless, { chunkSize: 16 }), lib.splitOn(0)),
  ],
  ['a 4 GiB length prefix', 'LIMIT', () => through(stream(Buffer.of(0xff), endless), lib.splitLengthPrefixed())],
];
