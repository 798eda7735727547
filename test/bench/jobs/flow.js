import { Readable, Transform } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { bufferCount, concatMap, from, mergeMap } from 'rxjs';
import * as lib from 'rxjs-bytes';
import { fromInputStream } from 'rxjs-bytes/node';
import { oursOnArray } from '../compare.js';
import { binary, logText, MiB } from '../data.js';
import { drain, jobs, ours, readableOf, streams } from '../runners.js';

const same = async (value) => value;
const lines = (count) => Array.from({ length: count }, (_, i) => `line ${i}`);
const stream = (cut) => cut(Buffer.from(binary(32 * MiB)));
/** Jobs that touch no byte are repeated, so that they last long enough to be timed. */
const repeatFor = (size) => Math.ceil(size / 4096);

/** Both sides take 100,000 strings from a Node stream. */
function valuesJob(operator, peer) {
  const values = lines(100_000);
  return () => ({
    ours: (each) => lib.fromAsyncIterable(Readable.from(values)).pipe(operator).forEach(each),
    peers: [(each) => peer(Readable.from(values), each)],
    framed: true,
  });
}

async function iterate(iterable, each) {
  for await (const value of iterable) each(value);
}

function flip(chunk) {
  const flipped = new Uint8Array(chunk.length);
  for (let i = 0; i < chunk.length; i++) flipped[i] = ~chunk[i];
  return flipped;
}

const asyncStep = (name, operator, concurrency) => [
  name,
  `Readable#map, ${concurrency} at a time`,
  1,
  valuesJob(operator, (readable, each) => iterate(readable.map(same, { concurrency }), each)),
];

export default jobs([
  asyncStep('mapPaced of a promise', lib.mapPaced(same), 1),
  asyncStep('concatMapPaced of a promise', lib.concatMapPaced(same), 1),
  asyncStep('mergeMapPaced of a promise', lib.mergeMapPaced(same, 8), 8),
  [
    'concatMapPaced of a promise',
    'concatMap, which does not pace',
    undefined,
    valuesJob(lib.concatMapPaced(same), (readable, each) => from(readable).pipe(concatMap(same)).forEach(each)),
  ],
  [
    'mergeMapPaced of a promise',
    'mergeMap, which does not pace',
    undefined,
    valuesJob(lib.mergeMapPaced(same, 8), (readable, each) => from(readable).pipe(mergeMap(same, 8)).forEach(each)),
  ],
  [
    'splitLines into bufferPaced',
    'splitLines into bufferCount',
    undefined,
    (cut) => {
      const chunks = cut(Buffer.from(logText(16 * MiB)));
      const batched = (operator) => (each) =>
        oursOnArray(chunks, (source$) => source$.pipe(lib.splitLines(), operator))((batch) => each(batch[0]));
      return { ours: batched(lib.bufferPaced(100)), peers: [batched(bufferCount(100))], framed: true };
    },
  ],
  [
    'inflateSafe, timeSliced, splitLines',
    'the same without timeSliced',
    0.9,
    (cut) => {
      const chunks = cut(gzipSync(logText(32 * MiB)));
      const through = (...between) =>
        ours(chunks, (source$) => source$.pipe(lib.inflateSafe(), ...between, lib.splitLines()));
      return { ours: through(lib.timeSliced()), peers: [through()], framed: true };
    },
  ],
  [
    'createByteOperator',
    'Transform',
    1,
    (cut) => {
      const chunks = stream(cut);
      const operator = lib.createByteOperator('flip', () => ({
        *push(chunk) {
          yield flip(chunk);
        },
      }));
      const transform = () => new Transform({ transform: (chunk, _, done) => done(null, flip(chunk)) });
      return { ours: ours(chunks, operator), peers: [streams(chunks, transform)] };
    },
  ],
  [
    'fromBytes into toAsyncIterable',
    'for await over Readable.from',
    1,
    (cut, chunkSize) => {
      const bytes = binary(32 * MiB);
      return {
        ours: (each) => iterate(lib.toAsyncIterable(lib.fromBytes(bytes, { chunkSize })), each),
        peers: [(each) => iterate(Readable.from(cut(bytes)), each)],
        repeat: repeatFor(chunkSize),
      };
    },
  ],
  [
    'fromAsyncIterable',
    'Readable.from',
    1,
    (cut, size) => {
      const chunks = stream(cut);
      async function* generate() {
        yield* chunks;
      }
      return {
        ours: (each) => lib.fromAsyncIterable(generate).forEach(each),
        peers: [(each) => drain(Readable.from(generate()), each)],
        repeat: repeatFor(size),
      };
    },
  ],
  [
    'collectBytes',
    'buffer() of node:stream/consumers',
    1,
    (cut) => {
      const chunks = stream(cut);
      return {
        ours: async (each) => each(await lib.collectBytes(fromInputStream(readableOf(chunks)))),
        peers: [async (each) => each(await buffer(readableOf(chunks)))],
      };
    },
  ],
]);
