import * as lib from 'rxjs-bytes';
import { MiB } from '../data.js';
import { endless, single, slivers, stream, through } from '../growthInputs.js';

const skipping = (options) => lib.splitLines({ ...options, onSkip: () => {} });

export const growing = [
  [
    'splitLines, short lines',
    100 * MiB,
    (size) => through(stream('a line of some length\r\n', size), lib.splitLines()),
  ],
  [
    'splitLines, one huge line',
    6 * MiB,
    (size) => through(stream('a', size, { chunkSize: 16_384 }), lib.splitLines()),
    'frame',
  ],
  [
    'splitLines, one line in one-byte chunks',
    MiB,
    (size) => through(stream('a', size, single), lib.splitLines()),
    'frame',
  ],
  [
    'splitByEncodedLength, graphemes',
    4 * MiB,
    (size) => through(stream(`e${'\u0301'.repeat(40)}`, size), lib.splitByEncodedLength(100, { boundary: 'grapheme' })),
  ],
  [
    'splitByEncodedLength, one run of marks',
    2 * MiB,
    (size) =>
      through(
        stream('\u0301', size, { chunkSize: 64, end: 'ab' }),
        lib.splitByEncodedLength(size + 1, { boundary: 'grapheme' }),
      ),
    'frame',
  ],
  [
    'splitLines, skipping an endless line',
    200 * MiB,
    (size) => through(stream('a', size), skipping({ maxLineBytes: MiB })),
  ],
  ['splitLines, skipping endless bad bytes', 50 * MiB, (size) => through(stream(Buffer.of(0xc0), size), skipping())],
  [
    'splitLines, skipping many bad lines',
    MiB,
    (size) => through(stream(Buffer.from(`${'a'.repeat(80)}\xff\n`, 'latin1'), size), skipping()),
  ],
  [
    'splitByEncodedLength, words with no space',
    10 * MiB,
    (size) => through(stream('a', size), lib.splitByEncodedLength(4096, { boundary: 'word' })),
  ],
  ['splitLines, slivers of large chunks', 400 * MiB, (size) => through(slivers(size), lib.splitLines())],
];

export const refused = [
  ['an endless line', 'LIMIT', () => through(stream('a', endless), lib.splitLines())],
  [
    'an endless line of 16-byte chunks',
    'LIMIT',
    () => through(stream('я', endless, { chunkSize: 16 }), lib.splitLines()),
  ],
  ['an endless SSE event', 'LIMIT', () => through(stream('data:abc\n', endless), lib.parseSse())],
  [
    'an endless run of marks',
    'LIMIT',
    () => through(stream('\u0301', endless), lib.splitByEncodedLength(MiB, { boundary: 'grapheme' })),
  ],
];
