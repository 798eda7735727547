import { isAscii } from 'node:buffer';
import { Transform } from 'node:stream';
import BlockStream from 'block-stream2';
import * as lib from 'rxjs-bytes';
import { oursOnArray } from '../compare.js';
import { logText, MiB } from '../data.js';
import { jobs, ours, streams } from '../runners.js';

const SIZE = 32 * MiB;

let madeLog;
const log = () => (madeLog ??= Buffer.from(logText(SIZE)));

function scanJob(cut, operator, passes) {
  const chunks = cut(log());
  const loop = (each) => {
    for (const chunk of chunks) if (passes(chunk)) each(chunk);
  };
  return { ours: oursOnArray(chunks, operator), peers: [loop], repeat: 10 };
}

/** The peer is the `Transform` that one writes for the job. `part` gives what passes of a chunk, or throws. */
function transformJob(cut, operator, part, input = log()) {
  const chunks = cut(input);
  const make = () => {
    let offset = 0;
    return new Transform({
      transform(chunk, _, done) {
        done(null, part(chunk, offset));
        offset += chunk.length;
      },
    });
  };
  return { ours: ours(chunks, operator), peers: [streams(chunks, make)], repeat: 10 };
}

function withinLimit(chunk, offset) {
  if (offset + chunk.length > 2 * SIZE) throw new Error('too large');
  return chunk;
}

function upToNul(chunk) {
  const end = chunk.indexOf(0);
  return end < 0 ? chunk : chunk.subarray(0, end);
}

function leadingLetters(chunk) {
  let end = 0;
  while (end < chunk.length && (chunk[end] | 0x20) >= 0x61 && (chunk[end] | 0x20) <= 0x7a) end++;
  return chunk.subarray(0, end);
}

function progressJob(cut) {
  const bar = { fraction: 0 };
  const operator = lib.tapProgress(({ fraction }) => (bar.fraction = fraction), { total: 2 * SIZE });
  return transformJob(cut, operator, (chunk, offset) => {
    bar.fraction = (offset + chunk.length) / (2 * SIZE);
    return chunk;
  });
}

function rechunkJob(cut, size) {
  const chunks = cut(log().subarray(0, SIZE / 2));
  const make = () => new BlockStream({ size, zeroPadding: false });
  return { ours: ours(chunks, lib.rechunk(size)), peers: [streams(chunks, make)], framed: true };
}

export default jobs([
  ['untilNul', 'loop of Buffer#indexOf', 0.5, (cut) => scanJob(cut, lib.untilNul(), (chunk) => chunk.indexOf(0) < 0)],
  ['takeWhileAscii()', 'loop of isAscii', 0.5, (cut) => scanJob(cut, lib.takeWhileAscii(), isAscii)],
  ['untilNul', 'a Transform', 1, (cut) => transformJob(cut, lib.untilNul(), upToNul)],
  [
    "takeWhileAscii('letters')",
    'a Transform',
    1,
    (cut) => transformJob(cut, lib.takeWhileAscii('letters'), leadingLetters, Buffer.alloc(MiB, 'someLetters')),
  ],
  [
    'takeBytes',
    'a Transform',
    1,
    (cut) =>
      transformJob(cut, lib.takeBytes(SIZE), (chunk, offset) =>
        offset + chunk.length <= SIZE ? chunk : chunk.subarray(0, Math.max(0, SIZE - offset)),
      ),
  ],
  [
    'skipBytes',
    'a Transform',
    1,
    (cut) =>
      transformJob(cut, lib.skipBytes(100), (chunk, offset) => (offset < 100 ? chunk.subarray(100 - offset) : chunk)),
  ],
  ['limitBytes', 'a Transform', 1, (cut) => transformJob(cut, lib.limitBytes(2 * SIZE), withinLimit)],
  ['tapProgress', 'a Transform', 1, progressJob],
  ['rechunk, to 510 bytes', 'block-stream2', 1, (cut) => rechunkJob(cut, 510)],
  ['rechunk, to 1 MiB', 'block-stream2', 1, (cut) => rechunkJob(cut, MiB)],
]);
