import { repeat } from 'rxjs';
import * as lib from 'rxjs-bytes';
import { toOutputStream } from 'rxjs-bytes/node';
import { MiB } from '../data.js';
import { CHUNK, endless, single, slivers, slowSink, stream } from '../growthInputs.js';

export const growing = [
  [
    'ByteReader#readUntil, one-byte chunks',
    MiB / 4,
    (size) => new lib.ByteReader(lib.fromBytes(`${'a'.repeat(size)}\0`, single)).readUntil(0),
    'frame',
  ],
  [
    "a sink's queue, slivers of large chunks",
    400 * MiB,
    (size) => toOutputStream(slivers(size).pipe(lib.rechunk(1)), slowSink(Infinity, 1)),
  ],
];

export const refused = [
  [
    'an endless read',
    'LIMIT',
    () => new lib.ByteReader(lib.fromBytes(Buffer.alloc(CHUNK, 1)).pipe(repeat())).readUntil(0),
  ],
  ['an endless collectBytes', 'LIMIT', () => lib.collectBytes(stream('a', endless))],
  ['a source that cannot pause', 'OVERFLOW', () => toOutputStream(stream('a', endless), slowSink(0, 1))],
  ['the same in one-byte chunks', 'OVERFLOW', () => toOutputStream(stream('a', endless, single), slowSink(0, 1))],
];
