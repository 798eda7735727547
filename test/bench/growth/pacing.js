import { appendFileSync, createReadStream, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { createGunzip, gzipSync } from 'node:zlib';
import { concatMap, count, from, lastValueFrom, map, reduce, takeUntil, timer } from 'rxjs';
import * as lib from 'rxjs-bytes';
import { fromFile, toFile } from 'rxjs-bytes/node';
import split2 from 'split2';
import { logText, MiB } from '../data.js';
import { drain } from '../runners.js';

const ROW = `${JSON.stringify({ id: 12345, name: 'request served', tags: ['a', 'b'] }).padEnd(127)}\n`;
const ROWS = (1024 * MiB) / ROW.length;

export const large = [
  {
    name: '1 GiB of NDJSON, in batches of 1,000, into a slow concatMapPaced',
    prepare(file) {
      for (let i = 0; i < 64; i++) appendFileSync(file, ROW.repeat(ROWS / 64));
    },
    async run(file) {
      const inserted$ = fromFile(file).pipe(
        lib.parseNdjson(),
        lib.bufferPaced(1000),
        lib.concatMapPaced((rows) => sleep(2, rows.length)),
        reduce((sum, rows) => sum + rows),
      );
      if ((await lastValueFrom(inserted$)) !== ROWS) throw new Error('rows are missing');
    },
  },
  {
    name: '100,000 rows of 1,000 bytes through concatMap and fromBytes into a file',
    async run(file) {
      const rows$ = from(Array(100_000).fill(new Uint8Array(1000)));
      if ((await toFile(rows$.pipe(concatMap((row) => lib.fromBytes(row))), file)) !== 1e8) {
        throw new Error('bytes are missing');
      }
    },
  },
];

/** A log that packs about 300 to 1. */
const packedLog = (file) => writeFileSync(file, gzipSync(logText(60).repeat(3_000_000)));
const countLines = (file, ...between) =>
  lastValueFrom(fromFile(file).pipe(lib.inflateSafe({ maxRatio: 1000 }), ...between, lib.splitLines(), count()));

export const blocking = [
  { name: 'lines of a log packed 300 to 1', prepare: packedLog, run: countLines },
  { name: 'the same with timeSliced()', prepare: packedLog, run: (file) => countLines(file, lib.timeSliced()) },
  {
    name: 'the same by createGunzip() into split2',
    prepare: packedLog,
    run: (file) => drain(createReadStream(file).pipe(createGunzip()).pipe(split2()), () => {}),
  },
  {
    name: 'deflate of 1 GiB from memory, timeSliced(), takeUntil(timer(20))',
    run() {
      const text = Buffer.from(logText(MiB / 16));
      const input$ = lib.fromBytes(new Uint8Array(16_384), { chunkSize: 1 }).pipe(map(() => text));
      return lastValueFrom(input$.pipe(lib.timeSliced(), lib.deflate(), takeUntil(timer(20)), count()));
    },
  },
];
