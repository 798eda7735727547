import { Transform } from 'node:stream';
import { DelimiterParser } from '@serialport/parser-delimiter';
import binarySplit from 'binary-split';
import BlockStream from 'block-stream2';
import frameStream from 'frame-stream';
import lengthPrefixed from 'length-prefixed-stream';
import * as lib from 'rxjs-bytes';
import { binary, chunksOf, logText, MiB } from '../data.js';
import { jobs, ours, streams } from '../runners.js';

const FRAMES = 200_000;

const against = (chunks, operator, ...peers) => ({
  ours: ours(chunks, operator),
  peers: peers.map((make) => streams(chunks, make)),
  framed: true,
});

/** Frames of `size` random bytes, each after `header`. */
function wireOf(header, size = 100, count = FRAMES) {
  const wire = Buffer.from(binary(4 * Math.ceil(((header.length + size) * count) / 4)));
  for (let i = 0; i < count; i++) wire.set(header, i * (header.length + size));
  return wire.subarray(0, (header.length + size) * count);
}

const records = (size) => chunksOf(Buffer.from(binary(size * FRAMES)), size);

function splitOnJob(cut, delimiter) {
  const chunks = cut(Buffer.from(logText(16 * MiB).replaceAll('\n', delimiter)));
  return against(
    chunks,
    lib.splitOn(delimiter),
    () => binarySplit(delimiter),
    () => new DelimiterParser({ delimiter }),
  );
}

const padding = (size) =>
  new Transform({
    transform(record, _, done) {
      done(record.length > size ? new Error('too long') : null, Buffer.concat([record], size));
    },
  });

const SPLITTERS = "faster of binary-split and serialport's DelimiterParser";

export default jobs([
  [
    'splitLengthPrefixed, 100-byte frames',
    'frame-stream',
    5,
    (cut) => against(cut(wireOf([0, 0, 0, 100])), lib.splitLengthPrefixed(), frameStream.decode),
  ],
  [
    'splitLengthPrefixed, 256 KiB frames',
    'frame-stream',
    1,
    (cut) => against(cut(wireOf([0, 4, 0, 0], MiB / 4, 32)), lib.splitLengthPrefixed(), frameStream.decode),
  ],
  [
    'splitLengthPrefixed, varints',
    'length-prefixed-stream',
    1,
    (cut) =>
      against(cut(wireOf([0xc8, 1], 200, FRAMES / 2)), lib.splitLengthPrefixed({ prefix: 'varint' }), () =>
        lengthPrefixed.decode(),
      ),
  ],
  ['splitOn, one byte', SPLITTERS, 1, (cut) => splitOnJob(cut, '\n')],
  ['splitOn, a delimiter that starts with a common byte', SPLITTERS, 1, (cut) => splitOnJob(cut, ' END\r\n')],
  [
    'splitFixed, 100-byte records',
    'block-stream2',
    1,
    (cut) => against(cut(Buffer.from(binary(100 * FRAMES))), lib.splitFixed(100), () => new BlockStream(100)),
  ],
  [
    'prefixLength, 100-byte messages',
    'frame-stream',
    1,
    () => against(records(100), lib.prefixLength(), frameStream.encode),
  ],
  [
    'padFixed, 128-byte records',
    'a Transform with Buffer.concat',
    1,
    () => against(records(100), lib.padFixed(128), () => padding(128)),
  ],
]);
