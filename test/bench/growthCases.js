import { createCipheriv } from 'node:crypto';
import { createReadStream, createWriteStream } from 'node:fs';
import { Writable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { concat, count, lastValueFrom, map, Observable, of, repeat } from 'rxjs';
import * as lib from 'rxjs-bytes';
import { fromInputStream, spool, toOutputStream } from 'rxjs-bytes/node';
import { binary, MiB } from './data.js';

const CHUNK = 65_536;
const bytes = (text) => Buffer.from(text);

/** About `size` bytes of `unit` over and over, each chunk in memory of its own, as from a socket. */
function stream(unit, size, { start = '', end = '', chunkSize = CHUNK } = {}) {
  const chunk = Buffer.alloc(Math.max(1, Math.floor(chunkSize / bytes(unit).length)) * bytes(unit).length, unit);
  const body$ = new Observable((subscriber) => {
    for (let sent = 0; sent < size && !subscriber.closed; sent += chunk.length) subscriber.next(new Uint8Array(chunk));
    subscriber.complete();
  });
  return concat(of(bytes(start)), body$, of(bytes(end)));
}

const through = (source$, operator) => lastValueFrom(source$.pipe(operator, count()));
const single = { chunkSize: 1 };
const gzipStart = Buffer.from('1f8b0808000000000003', 'hex');
const gzipEnd = Buffer.from('0003000000000000000000', 'hex');

/** One byte of each large chunk is kept. */
const slivers = (size) => stream('a', size, { chunkSize: MiB }).pipe(map((chunk) => chunk.subarray(0, 1)));

/** Name, the smaller size, and the job at a size. Each runs at that size and at ten times it. */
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
    'ByteReader#readUntil, one-byte chunks',
    MiB / 4,
    (size) => new lib.ByteReader(lib.fromBytes(`${'a'.repeat(size)}\0`, single)).readUntil(0),
    'frame',
  ],
  ['splitOn, slivers of large chunks', 400 * MiB, (size) => through(slivers(size), lib.splitOn(0))],
  ['splitLines, slivers of large chunks', 400 * MiB, (size) => through(slivers(size), lib.splitLines())],
  [
    "a sink's queue, slivers of large chunks",
    400 * MiB,
    (size) => toOutputStream(slivers(size).pipe(lib.rechunk(1)), slowSink(Infinity, 1)),
  ],
];

const endless = 2 ** 40;

/** Name, the code it must end in, and the job. All limits are the defaults. */
export const refused = [
  ['an endless line', 'LIMIT', () => through(stream('a', endless), lib.splitLines())],
  [
    'an endless line of 16-byte chunks',
    'LIMIT',
    () => through(stream('я', endless, { chunkSize: 16 }), lib.splitLines()),
  ],
  ['an endless SSE event', 'LIMIT', () => through(stream('data:abc\n', endless), lib.parseSse())],
  [
    'an endless frame of 16-byte chunks',
    'LIMIT',
    () => through(stream('a', endless, { chunkSize: 16 }), lib.splitOn(0)),
  ],
  ['a 4 GiB length prefix', 'LIMIT', () => through(stream(Buffer.of(0xff), endless), lib.splitLengthPrefixed())],
  ['an endless tag name', 'LIMIT', () => through(stream('a', endless, { start: '<' }), lib.b64Between())],
  ['an endless section', 'LIMIT', () => through(stream('QUJD', endless, { start: '<d>' }), lib.b64BetweenAll())],
  ['a gzip bomb', 'LIMIT', () => through(stream(gzipSync(Buffer.alloc(10 * MiB)), endless), lib.inflateSafe())],
  [
    'an endless run of marks',
    'LIMIT',
    () => through(stream('\u0301', endless), lib.splitByEncodedLength(MiB, { boundary: 'grapheme' })),
  ],
  [
    'an endless read',
    'LIMIT',
    () => new lib.ByteReader(lib.fromBytes(Buffer.alloc(CHUNK, 1)).pipe(repeat())).readUntil(0),
  ],
  ['an endless collectBytes', 'LIMIT', () => lib.collectBytes(stream('a', endless))],
  ['a source that cannot pause', 'OVERFLOW', () => toOutputStream(stream('a', endless), slowSink(0, 1))],
  ['the same in one-byte chunks', 'OVERFLOW', () => toOutputStream(stream('a', endless, single), slowSink(0, 1))],
];

/** Takes at most `bytesPerSecond`, and a turn of the event loop for each write. */
function slowSink(bytesPerSecond, highWaterMark) {
  let due = 0;
  return new Writable({
    highWaterMark,
    write(chunk, _, callback) {
      due = Math.max(due, performance.now() - 5) + (chunk.length / bytesPerSecond) * 1000;
      if (due > performance.now() + 1) setTimeout(callback, Math.min(due - performance.now(), 1000));
      else setImmediate(callback);
    },
  });
}

function noise(size) {
  const cipher = createCipheriv('aes-128-ctr', Buffer.alloc(16), Buffer.alloc(16));
  const block = binary(CHUNK);
  return lib.fromBytes(new Uint8Array(size / CHUNK), single).pipe(map(() => cipher.update(block)));
}

/** Name, and a job that throws unless its output is whole. `prepare` runs in another process. */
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
  ...[
    ['in its file', undefined],
    ['in memory', Infinity],
  ].map(([place, memoryBytes]) => ({
    name: `4.5 GiB in a spool, ${place}, with two readers`,
    async run() {
      const size = 4608 * MiB;
      const { bytes$, slice, dispose } = spool(concat(noise(size), lib.fromBytes('end')), { memoryBytes });
      const [total, tail] = await Promise.all([
        toOutputStream(bytes$, slowSink(Infinity)),
        lib.collectBytes(slice(size)),
      ]);
      await dispose();
      if (total !== size + 3 || String(Buffer.from(tail)) !== 'end') throw new Error('bytes are missing');
    },
  })),
];
