import { createCipheriv } from 'node:crypto';
import { Writable } from 'node:stream';
import { concat, count, lastValueFrom, map, Observable, of } from 'rxjs';
import * as lib from 'rxjs-bytes';
import { binary, MiB } from './data.js';

export const CHUNK = 65_536;
const bytes = (text) => Buffer.from(text);

/** About `size` bytes of `unit` over and over, each chunk in memory of its own, as from a socket. */
export function stream(unit, size, { start = '', end = '', chunkSize = CHUNK } = {}) {
  const chunk = Buffer.alloc(Math.max(1, Math.floor(chunkSize / bytes(unit).length)) * bytes(unit).length, unit);
  const body$ = new Observable((subscriber) => {
    for (let sent = 0; sent < size && !subscriber.closed; sent += chunk.length) subscriber.next(new Uint8Array(chunk));
    subscriber.complete();
  });
  return concat(of(bytes(start)), body$, of(bytes(end)));
}

export const through = (source$, operator) => lastValueFrom(source$.pipe(operator, count()));
export const single = { chunkSize: 1 };
/** One byte of each large chunk is kept. */
export const slivers = (size) => stream('a', size, { chunkSize: MiB }).pipe(map((chunk) => chunk.subarray(0, 1)));

export const endless = 2 ** 40;

/** Takes at most `bytesPerSecond`, and a turn of the event loop for each write. */
export function slowSink(bytesPerSecond, highWaterMark) {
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

export function noise(size) {
  const cipher = createCipheriv('aes-128-ctr', Buffer.alloc(16), Buffer.alloc(16));
  const block = binary(CHUNK);
  return lib.fromBytes(new Uint8Array(size / CHUNK), single).pipe(map(() => cipher.update(block)));
}
