import * as rx from 'rxjs';
import * as lib from 'rxjs-bytes';
import { describe, expect, it } from 'vitest';
import { bytes, letters, record, recordHolding, sleep, spy } from '../support/streams.js';

const CHUNK = 65_536;
const DATA = new Uint8Array(60 * CHUNK);

describe('a slow sink keeps at most 2 MiB in flight through', () => {
  const failingOnce = (make) => {
    let attempts = 0;
    return rx.defer(() =>
      attempts++ === 0
        ? rx.concat(
            make(),
            rx.throwError(() => new Error()),
          )
        : make(),
    );
  };
  const chains = {
    map: (make) => make().pipe(rx.map((chunk) => chunk)),
    filter: (make) => make().pipe(rx.filter(() => true)),
    merge: (make) => rx.merge(make(), make(), make()),
    concat: (make) => rx.concat(make(), make()),
    share: (make) => make().pipe(rx.share()),
    'switchMap to it': (make) => rx.timer(0).pipe(rx.switchMap(make)),
    'switchMap of it': (make) => make().pipe(rx.switchMap((chunk) => rx.of(chunk))),
    'concatMap to fromBytes': (make) =>
      make().pipe(rx.concatMap((chunk) => lib.fromBytes(chunk, { chunkSize: CHUNK / 2 }))),
    'concatMap to a stage that emits at its end': (make) =>
      make().pipe(rx.concatMap((chunk) => lib.fromBytes(chunk).pipe(lib.rechunk(1000), lib.rechunk(CHUNK + 1)))),
    'concatMap to a stage that ends early': (make) =>
      make().pipe(rx.concatMap((chunk) => lib.fromBytes(chunk).pipe(lib.takeBytes(CHUNK)))),
    retry: (make) => failingOnce(make).pipe(rx.retry(1)),
    mapPaced: (make) => make().pipe(lib.mapPaced(async (chunk) => chunk, { concurrency: 4 })),
  };
  it.each(Object.entries(chains))('%s', async (_, chain) => {
    let [produced, consumed, most] = [0, 0, 0];
    const make = () => lib.fromBytes(DATA).pipe(rx.tap((chunk) => (produced += chunk.length)));
    for await (const chunk of lib.toAsyncIterable(chain(make))) {
      await sleep();
      most = Math.max(most, produced - consumed);
      consumed += chunk.length;
    }
    expect([consumed >= DATA.length, consumed]).toEqual([true, produced]);
    expect(most).toBeLessThanOrEqual(2 << 20);
  });
});

describe('holdSource', () => {
  it('counts holds, and a release works once', () => {
    const releases = [];
    const log = record(
      letters('ab'),
      (_, { values }) => values.length === 1 && releases.push(lib.holdSource(), lib.holdSource()),
    );
    releases[0]();
    releases[0]();
    expect(log.text).toBe('a');
    releases[1]();
    expect([log.text, log.ending]).toEqual(['ab', 'complete']);
  });

  it('does nothing outside next, or when released at once', () => {
    lib.holdSource();
    expect(record(letters('abc'), () => lib.holdSource()()).text).toBe('abc');
  });

  it('is not taken by a sink that subscribes inside an unrelated next', () => {
    const outer = record(letters('abc'), () => new lib.ByteReader(rx.of(DATA, DATA)));
    expect(outer.ending).toBe('complete');
  });

  it('is released when the holder of a shared source leaves', () => {
    const shared$ = rx.connectable(letters('abc'));
    const slow = recordHolding(shared$.pipe(lib.skipBytes(0)));
    const fast = record(shared$);
    shared$.connect();
    expect(fast.text).toBe('a');
    slow.subscription.unsubscribe();
    expect([fast.text, fast.ending]).toEqual(['abc', 'complete']);
  });

  it('does not deadlock in a loop through two stages', () => {
    const loop = new rx.Subject();
    const releases = [];
    const log = record(loop.pipe(lib.rechunk(2), lib.rechunk(1)), (_, { values }) => {
      releases.push(lib.holdSource());
      if (values.length < 5) loop.next(bytes('xy'));
      else loop.complete();
    });
    loop.next(bytes('ab'));
    while (releases.length > 0) releases.shift()();
    expect([log.text, log.ending]).toEqual(['abxyxyxyxy', 'complete']);
  });
});

describe('OVERFLOW', () => {
  it("applies the sink's limit to the stages before it, and always takes one chunk", () => {
    const subject = new rx.Subject();
    const log = record(subject.pipe(lib.skipBytes(0), lib.skipBytes(0)), () => lib.holdSource({ maxBufferBytes: 10 }));
    for (let i = 0; i < 2; i++) subject.next(DATA);
    expect(log.ending).toBe('open');
    subject.next(bytes('a'));
    expect(log.error).toMatchObject({ code: 'OVERFLOW', limit: 10 });
  });

  it('caps values that have no size', async () => {
    const log = await record(rx.range(2_000_000).pipe(lib.mapPaced(async (n) => n))).done;
    expect(log.ending).toBe('OVERFLOW');
  });
});

describe('unpaced', () => {
  it('lets a shared source run ahead of a slow branch, which still gets everything', () => {
    const shared$ = rx.connectable(letters('abc'));
    const slow = recordHolding(shared$.pipe(lib.unpaced(), lib.skipBytes(0)));
    const fast = record(shared$);
    shared$.connect();
    expect([fast.text, fast.ending, slow.text]).toEqual(['abc', 'complete', 'a']);
    while (slow.release());
    expect([slow.text, slow.ending]).toEqual(['abc', 'complete']);
  });
});

describe('mapPaced', () => {
  it('keeps the order and the concurrency', async () => {
    let [running, most] = [0, 0];
    const project = async (ms, index) => {
      most = Math.max(most, ++running);
      await sleep(ms);
      running--;
      return index;
    };
    const log = await record(rx.of(20, 1, 10, 0, 5).pipe(lib.mapPaced(project, { concurrency: 2 }))).done;
    expect([log.values, most]).toEqual([[0, 1, 2, 3, 4], 2]);
  });

  it('emits a rejection after the results before it, and aborts the calls after it', async () => {
    const signals = [];
    const project = async (ms, index, signal) => {
      signals.push(signal);
      await sleep(ms);
      if (index === 1) throw 'second';
      return index;
    };
    const source = spy(rx.concat(rx.of(20, 0, 500, 0, 0), rx.NEVER));
    const log = await record(source.pipe(lib.mapPaced(project, { concurrency: 3 }))).done;
    expect([log.values, log.error, source.closed]).toEqual([[0], 'second', 1]);
    expect(signals.map((signal) => signal.aborted)).toEqual([true, true, true]);
  });
});
