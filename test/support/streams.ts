import { asyncScheduler, from, Observable, Subject, tap } from 'rxjs';
import { fromBytes, holdSource } from 'rxjs-bytes';
import { hex } from 'rxjs-bytes/testing';

const encoder = new TextEncoder();
export const bytes = (value) => (typeof value === 'string' ? encoder.encode(value) : value);
export const text = (value) => new TextDecoder('utf-8', { ignoreBOM: true }).decode(value);
export const sleep = (ms = 0) => new Promise((resolve) => setTimeout(resolve, ms));

export function join(...parts) {
  const arrays = parts.flat().map(bytes);
  const joined = new Uint8Array(arrays.reduce((sum, part) => sum + part.length, 0));
  arrays.reduce((at, part) => (joined.set(part, at), at + part.length), 0);
  return joined;
}

/** `toEqual` takes seconds on large arrays. */
export function same(a, b) {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  return at === a.length && at === b.length;
}

export function utf16(value, order = 'le') {
  const data = new DataView(new ArrayBuffer(value.length * 2));
  for (let i = 0; i < value.length; i++) data.setUint16(2 * i, value.charCodeAt(i), order === 'le');
  return new Uint8Array(data.buffer);
}

export function seeded(seed) {
  return (below) => {
    seed = (seed + 0x9e3779b9) | 0;
    let mixed = Math.imul(seed ^ (seed >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((mixed ^ (mixed >>> 15)) >>> 0) % below;
  };
}

export function noise(length, seed = 1) {
  const random = seeded(seed);
  const data = new Uint8Array(length);
  for (let i = 0; i < length; i++) data[i] = random(256);
  return data;
}

/** Subscribes and keeps all that happens. `each` runs inside `next`. */
export function record(source$, each?) {
  const log = {
    values: [],
    endings: [],
    error: undefined,
    get bytes() {
      return join(this.values);
    },
    get text() {
      return text(this.bytes);
    },
    get texts() {
      return this.values.map(text);
    },
    /** 'open', 'complete', or the error's code or name. */
    get ending() {
      return this.endings.join() || 'open';
    },
  };
  log.done = new Promise((resolve) => {
    log.subscription = source$.subscribe({
      next(value) {
        log.values.push(value);
        each?.(value, log);
      },
      complete: () => resolve(log.endings.push('complete') && log),
      error(error) {
        log.error = error;
        resolve(log.endings.push(error?.code ?? error?.name ?? error) && log);
      },
    });
  });
  return log;
}

/** Runs an operator on chunks, of which strings stand for their UTF-8. */
export const run = (operator, ...chunks) => record(from(chunks.map(bytes)).pipe(operator));

/** Like `run`, on a source that stays open. */
export function runOpen(operator, ...chunks) {
  const source = new Subject();
  const log = record(source.pipe(operator));
  for (const chunk of chunks) source.next(bytes(chunk));
  return log;
}

/** A subscriber that holds its source at every value until `release` is called. */
export function recordHolding(source$) {
  const releases = [];
  let onValue = () => {};
  const log = record(source$, () => [releases.push(holdSource()), onValue()]);
  log.releaseToEnd = async () => {
    log.done.then(() => onValue());
    while (log.ending === 'open') if (!log.release()) await new Promise((resolve) => (onValue = resolve));
  };
  log.release = () => releases.splice(0).filter((release) => (release(), true)).length > 0;
  return log;
}

/** Counts what passes, and the subscriptions that are open. */
export function spy(source$) {
  const watched = new Observable((subscriber) => {
    watched.opened++;
    subscriber.add(() => watched.closed++);
    new Observable((inner) => {
      subscriber.add(inner);
      source$.subscribe(inner);
    }).subscribe({
      next(value) {
        watched.count++;
        watched.bytes += value.length;
        subscriber.next(value);
      },
      complete: () => subscriber.complete(),
      error: (error) => subscriber.error(error),
    });
  });
  return Object.assign(watched, { opened: 0, closed: 0, count: 0, bytes: 0 });
}

/** "hi" as gzip, zlib, raw DEFLATE, and zlib that was flushed and never finished. */
export const G = hex('1f8b0800000000000003cbc80400ac2a93d802000000');
export const Z = hex('789ccbc80400013b00d2');
export const R = hex('cbc80400');
export const S = hex('789ccac804000000ffff');

/** A source of one chunk for each letter. */
export const letters = (value) => fromBytes(value, { chunkSize: 1 });

/** For marble tests: holds the source for `frames` after each value. */
export const slowFor = (frames) => tap(() => asyncScheduler.schedule(holdSource(), frames));
