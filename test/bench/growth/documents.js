import { createReadStream, createWriteStream } from 'node:fs';
import { concat } from 'rxjs';
import * as lib from 'rxjs-bytes';
import { fromInputStream, toOutputStream } from 'rxjs-bytes/node';
import { MiB } from '../data.js';
import { endless, noise, single, slowSink, stream, through } from '../growthInputs.js';

export const growing = [
  [
    'b64Between, one line',
    100 * MiB,
    (size) => through(stream('QUJD', size, { start: '<d>', end: '</d>' }), lib.b64Between()),
  ],
  [
    'b64Between, `&#13;` in each line',
    30 * MiB,
    (size) => through(stream(`${'QUJD'.repeat(19)}&#13;\n`, size, { start: '<d>', end: '</d>' }), lib.b64Between()),
  ],
  [
    'b64Between, padded groups joined',
    10 * MiB,
    (size) => through(stream('QQ==', size, { start: '<d>', end: '</d>' }), lib.b64Between()),
  ],
  [
    'b64Between, one-byte chunks',
    MiB,
    (size) => through(stream('A', size, { ...single, start: '<d>', end: '</d>' }), lib.b64Between()),
  ],
  [
    'b64Between, endless comment',
    20 * MiB,
    (size) => through(stream('- ', size, { start: '<!--', end: '--><d/>' }), lib.b64Between()),
  ],
  [
    'b64Between, endless tag',
    20 * MiB,
    (size) => through(stream(' a="b"', size, { start: '<d', end: '/>' }), lib.b64Between()),
  ],
  [
    'b64Between, near-miss marker',
    20 * MiB,
    (size) => through(stream('A', size, { start: '[', end: ']' }), lib.b64Between('[', `${'A'.repeat(1000)}]`)),
  ],
  [
    'b64BetweenAll, tiny sections',
    4 * MiB,
    (size) => through(stream('<d>QUJD</d>', size, { start: '<r>', end: '</r>' }), lib.b64BetweenAll({ element: 'd' })),
  ],
];

export const refused = [
  ['an endless tag name', 'LIMIT', () => through(stream('a', endless, { start: '<' }), lib.b64Between())],
  ['an endless section', 'LIMIT', () => through(stream('QUJD', endless, { start: '<d>' }), lib.b64BetweenAll())],
];

export const large = [
  {
    name: 'a 2 GiB gzipped document into a sink of 50 MB/s',
    prepare(file) {
      const base64$ = noise(1536 * MiB).pipe(lib.encodeBase64({ lineLength: 76 }));
      const document$ = concat(lib.fromBytes('<r><c:Pdf>'), base64$, lib.fromBytes('</c:Pdf></r>'));
      return toOutputStream(document$.pipe(lib.deflate({ level: 1 })), createWriteStream(file));
    },
    async run(file) {
      const pdf$ = fromInputStream(() => createReadStream(file)).pipe(
        lib.inflateSafe({ format: 'maybe-gzip' }),
        lib.b64Between({ element: 'Pdf' }),
      );
      if ((await toOutputStream(pdf$, slowSink(50e6))) !== 1536 * MiB) throw new Error('bytes are missing');
    },
  },
];
