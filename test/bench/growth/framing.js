import * as lib from 'rxjs-bytes';
import { MiB } from '../data.js';
import { endless, single, slivers, stream, through } from '../growthInputs.js';

const skipping = { maxFrameBytes: 1000, onSkip: () => {} };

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
  ['splitOn, skipping an endless frame', 300 * MiB, (size) => through(stream('a', size), lib.splitOn(0, skipping))],
  [
    'splitLengthPrefixed, skipping one huge frame',
    300 * MiB,
    (size) => {
      const start = Buffer.alloc(4);
      start.writeUInt32BE(size);
      return through(stream('a', size, { start }), lib.splitLengthPrefixed(skipping));
    },
  ],
  [
    'splitLengthPrefixed, skipping noise full of magic',
    10 * MiB,
    (size) => through(stream('<', size), lib.splitLengthPrefixed({ ...skipping, magic: '<<' })),
  ],
];

export const refused = [
  [
    'an endless frame of 16-byte chunks',
    'LIMIT',
    () => through(stream('a', endless, { chunkSize: 16 }), lib.splitOn(0)),
  ],
  ['a 4 GiB length prefix', 'LIMIT', () => through(stream(Buffer.of(0xff), endless), lib.splitLengthPrefixed())],
];
