import * as rx from 'rxjs';
import * as lib from 'rxjs-bytes';
import { describe, expect, it, onTestFinished } from 'vitest';
import { bytes, letters, record, recordHolding, sleep, spy } from '../support/streams.js';

async function readSlowly(source$) {
  let text = '';
  for await (const chunk of lib.toAsyncIterable(source$)) {
    text += String.fromCharCode(...chunk);
    await sleep(2);
  }
  return text;
}

describe('a queue of synchronous inners does not overflow the stack', () => {
  const ROWS = 5000;
  const rows = Array.from({ length: ROWS }, (_, i) => `${i},`);
  const failing = (row) => rx.of(`${row}\n{\n`).pipe(lib.parseNdjson());
  const inners = {
    'a source': (row) => lib.fromBytes(row),
    'an operator': (row) => rx.of(row).pipe(lib.encodeText()),
    'many operators': (row) => letters(row).pipe(...Array(6).fill(lib.skipBytes(0)), lib.rechunk(100)),
    'an early end': (row) => lib.fromBytes(`${row}junk`).pipe(lib.takeBytes(row.length)),
    'take, which ends inside next': (row) => lib.fromBytes(row).pipe(rx.take(1)),
    startWith: (row) => lib.fromBytes(row.slice(1)).pipe(rx.startWith(bytes(row[0]))),
    'many stock operators': (row) => lib.fromBytes(row).pipe(...Array(10).fill(rx.map(rx.identity))),
    'an end before the start': (row) => rx.concat(rx.of(bytes(row)), rx.NEVER.pipe(lib.takeBytes(0))),
    share: (row) => lib.fromBytes(row).pipe(rx.share()),
    'concat of an empty one': (row) => rx.concat(lib.fromBytes(''), lib.fromBytes(row), lib.fromBytes('')),
    'a caught error': (row) =>
      failing(JSON.stringify(row)).pipe(
        rx.map(bytes),
        rx.catchError(() => rx.EMPTY),
      ),
    concatMapPaced: (row) => rx.of(row).pipe(lib.concatMapPaced(bytes)),
  };
  it.each(Object.entries(inners))('%s', async (_, inner) => {
    const gate = new rx.Subject();
    const log = record(rx.concat(gate, ...rows.map(inner)));
    gate.complete();
    await log.done;
    expect([log.ending, log.text]).toEqual(['complete', rows.join('')]);
  });

  it('nor do inners of 15 operators, wherever the probes fall among them', async () => {
    const inner = (row) => lib.fromBytes(row).pipe(...Array(15).fill(rx.map(rx.identity)));
    for (let light = 0; light < 32; light += 4) {
      const some = rows.slice(0, 500);
      const gate = new rx.Subject();
      const log = record(rx.concat(gate, ...some.map((row, i) => (i < light ? lib.fromBytes(row) : inner(row)))));
      gate.complete();
      await log.done;
      expect([log.ending, log.text]).toEqual(['complete', some.join('')]);
    }
  });

  it('nor does repeat', async () => {
    const log = await record(lib.fromBytes('a').pipe(rx.repeat(ROWS))).done;
    expect([log.ending, log.values.length]).toEqual(['complete', ROWS]);
  });

  it('while a loop over as many stays synchronous', () => {
    const log = record(rx.from(rows).pipe(rx.concatMap((row) => lib.fromBytes(row))));
    expect([log.ending, log.text]).toEqual(['complete', rows.join('')]);
  });

  it('behind a hold', async () => {
    let release;
    const log = record(rx.from(rows).pipe(rx.concatMap((row) => lib.fromBytes(row))), () => {
      release ??= lib.holdSource();
    });
    release();
    await log.done;
    expect([log.ending, log.text]).toEqual(['complete', rows.join('')]);
  });

  it('and what merely runs inside it stays synchronous', async () => {
    const upper = (row) => record(letters(row).pipe(rx.concatMap((chunk) => lib.fromBytes(chunk))));
    const windows = (row) => rx.from(row).pipe(rx.windowCount(1), rx.concatMap(lib.encodeText()));
    const gate = new rx.Subject();
    const endings = new Set();
    const inner = (row) => rx.defer(() => (endings.add(upper(row).ending), windows(row).pipe(lib.skipBytes(0))));
    const log = record(rx.concat(gate, ...rows.slice(0, 2000).map(inner)));
    gate.complete();
    await log.done;
    expect([log.text, [...endings]]).toEqual([rows.slice(0, 2000).join(''), ['complete']]);
  });
});

describe('a throw inside a release ends the stream', () => {
  const failure = new Error('thrown');
  const fail = () => {
    throw failure;
  };
  const drain = async (source$) => {
    for await (const chunk of lib.toAsyncIterable(source$)) await sleep(chunk.length);
  };

  it('from a finalize of an inner that completes late', async () => {
    const source$ = rx.concat(letters('ab').pipe(rx.finalize(fail)), letters('cd'));
    await expect(drain(source$)).rejects.toMatchObject({ errors: [failure] });
  });

  it('from the teardown of a source, when the operator fails', async () => {
    const input = new rx.Subject();
    const log = recordHolding(input.pipe(rx.finalize(fail), lib.parseNdjson()));
    input.next('1\n2\n{\n');
    await log.releaseToEnd();
    expect([log.values, log.endings.length, log.ending === 'complete']).toEqual([[1, 2], 1, false]);
  });

  it('from an iterator', async () => {
    const source$ = rx.of(0).pipe(
      lib.concatMapPaced(function* () {
        yield bytes('a');
        fail();
      }),
    );
    await expect(drain(source$)).rejects.toBe(failure);
  });
});

describe('a finalizer that throws does not keep back the ending', () => {
  const throwing = rx.finalize(() => {
    throw new Error('finalizer');
  });
  const reject = () => Promise.reject(new Error('inner'));
  const siblings = lib.mergeMapPaced((_, index) => (index ? reject() : rx.NEVER.pipe(throwing)), 2);

  it.each([
    ['a sink', throwing, 'abc'],
    [
      'concatMapPaced',
      rx.pipe(
        throwing,
        lib.concatMapPaced(async (chunk) => chunk),
      ),
      'abc',
    ],
    ['mapPaced that fails', rx.pipe(throwing, lib.mapPaced(reject)), 'inner'],
    ['mergeMapPaced that fails', siblings, 'inner'],
  ])('%s', async (_, operator, outcome) => {
    const reported = [];
    rx.config.onUnhandledError = (error) => reported.push(error);
    onTestFinished(() => void (rx.config.onUnhandledError = null));
    expect(await readSlowly(letters('abc').pipe(operator)).catch((error) => error.message)).toBe(outcome);
    await sleep(1);
    expect(reported.length).toBe(outcome === 'abc' ? 1 : 0);
  });
});

describe('a hold ends with the input that it was taken for', () => {
  const stages = {
    'an operator': () => lib.skipBytes(0),
    mapPaced: () => lib.mapPaced(() => new Promise(() => {})),
    concatMapPaced: () => lib.concatMapPaced(() => rx.NEVER),
    bufferPaced: () => lib.bufferPaced(1),
    'a stage that ends late into one with output at its end': () =>
      rx.pipe(
        lib.mapPaced(async (chunk) => chunk),
        lib.rechunk(3),
      ),
    timeSliced: () => lib.timeSliced({ ms: Infinity }),
  };

  it.each(Object.entries(stages))('%s, when a notifier ends it', async (_, stage) => {
    const shared$ = rx.connectable(letters('abcdef'));
    const kick$ = rx.connectable(letters('123'));
    const [other, control] = [record(shared$), record(kick$)];
    recordHolding(shared$.pipe(rx.takeUntil(kick$), stage()));
    shared$.connect();
    expect(other.ending).toBe('open');
    kick$.connect();
    await sleep();
    expect([other.text, other.ending, control.text, control.ending]).toEqual(['abcdef', 'complete', '123', 'complete']);
  });

  it.each([
    ['ends by itself', () => lib.takeBytes(1)],
    ['is ended by take', () => rx.pipe(rx.take(1), lib.skipBytes(0))],
    [
      'gets an error',
      () =>
        rx.pipe(
          rx.mergeMap((chunk) => rx.concat(rx.of(chunk, chunk), rx.throwError(Error))),
          lib.skipBytes(0),
        ),
    ],
    ['is an inner that ends', () => (shared$) => rx.of(0).pipe(lib.concatMapPaced(() => shared$.pipe(rx.take(1))))],
  ])('an operator that %s', async (_, operator) => {
    const shared$ = rx.connectable(letters('abc'));
    const other = record(shared$);
    void lib.toAsyncIterable(shared$.pipe(operator()))[Symbol.asyncIterator]().next();
    shared$.connect();
    await sleep();
    expect([other.text, other.ending]).toEqual(['abc', 'complete']);
  });

  it('a client that joined inside a value of the same source', async () => {
    const [shared$, kick$] = [rx.connectable(letters('abcdef')), new rx.Subject()];
    const other = record(shared$);
    const joined$ = shared$.pipe(rx.takeUntil(kick$), lib.skipBytes(0));
    shared$.pipe(rx.take(1)).subscribe(() => recordHolding(joined$));
    shared$.connect();
    kick$.next();
    await sleep();
    expect([other.text, other.ending]).toEqual(['abcdef', 'complete']);
  });

  it.each([
    ['map and finalize', rx.pipe(rx.map(rx.identity), rx.finalize(rx.noop))],
    ['tap', rx.tap(rx.noop)],
    ['takeUntil', rx.takeUntil(rx.NEVER)],
    ['another', lib.rechunk(1)],
  ])('a client with %s after its operator', async (_, after) => {
    const [shared$, kick$] = [rx.connectable(letters('abcdef')), new rx.Subject()];
    const other = record(shared$);
    recordHolding(shared$.pipe(rx.takeUntil(kick$), lib.skipBytes(0), after));
    shared$.connect();
    kick$.next();
    await sleep();
    expect([other.text, other.ending]).toEqual(['abcdef', 'complete']);
  });

  it('but windows that each end in output still pace their source', () => {
    const source = spy(letters('abcdefghijkl'));
    const log = recordHolding(source.pipe(rx.windowCount(2), rx.mergeMap(lib.rechunk(10))));
    expect(source.count).toBeLessThanOrEqual(4);
    while (log.release());
    expect([log.text, log.ending]).toEqual(['abcdefghijkl', 'complete']);
  });
});

describe.each([
  ['windowCount', rx.windowCount(3)],
  ['windowTime', rx.windowTime(1)],
  ['window, of a shared source', rx.connect((all$) => all$.pipe(rx.window(all$.pipe(rx.bufferCount(3)))))],
])('a source of this library waits for concatMap to reach the next %s', (_, windows) => {
  it.each([
    ['an operator', lib.skipBytes(0)],
    ['output at the end', rx.pipe(lib.skipBytes(0), lib.rechunk(10))],
    ['a gathered window', rx.pipe(rx.toArray(), rx.concatAll(), lib.skipBytes(0))],
    ['concat in the inner', (window$) => rx.concat(rx.EMPTY, window$).pipe(lib.encodeHex(), lib.decodeHex())],
    ['bufferPaced', rx.pipe(lib.bufferPaced(2), rx.concatAll())],
  ])('%s', async (_, inner) => {
    expect(await readSlowly(letters('abcdefghijk').pipe(windows, rx.concatMap(inner)))).toBe('abcdefghijk');
  });
});

describe.each([
  ['an operator', lib.skipBytes(0)],
  ['two', rx.pipe(lib.encodeHex(), lib.decodeHex())],
  ['mapPaced', lib.mapPaced((chunk) => sleep(1).then(() => chunk))],
])('a shared source waits for the next part to subscribe, behind %s', (_, stage) => {
  const part = (all$, length) => all$.pipe(rx.take(length), stage);
  it.each([
    ['concat', (all$) => rx.concat(part(all$, 1), part(all$, 2), all$)],
    ['repeat', (all$) => part(all$, 2).pipe(rx.repeat(3))],
    ['onErrorResumeNext', (all$) => rx.onErrorResumeNext(part(all$, 1), all$)],
    ['share', (all$) => rx.concat(part(all$, 1).pipe(rx.share()), all$)],
    [
      'a callback',
      (all$) =>
        new rx.Observable((out) =>
          part(all$, 1).subscribe({ next: (chunk) => out.next(chunk), complete: () => all$.subscribe(out) }),
        ),
    ],
    ['takeBytes', (all$) => rx.concat(all$.pipe(lib.takeBytes(2), stage), all$)],
  ])('%s', async (_, parts) => {
    expect(await readSlowly(letters('abcdef').pipe(rx.connect(parts)))).toBe('abcdef');
  });
});

it('a stage that ends inside a stock operator does not send another source into it', async () => {
  const inWindows = (operator) => rx.pipe(rx.windowCount(3), rx.mergeMap(operator));
  const batches = rx.pipe(lib.bufferPaced(3), lib.concatMapPaced(rx.identity));
  const halves = rx.connect((shared$) => {
    const [even$, odd$] = rx.partition(shared$, ([letter]) => letter % 2 === 1);
    return rx.merge(even$.pipe(batches), odd$);
  });
  const alphabet = 'abcdefghijklmnopqrstuvwx';
  const source$ = lib
    .fromBytes(alphabet, { chunkSize: 4 })
    .pipe(
      inWindows(rx.pipe(rx.concatMap(letters), batches)),
      inWindows(inWindows(lib.skipBytes(0))),
      inWindows(halves),
      lib.skipBytes(0),
    );
  expect([...(await readSlowly(source$))].sort().join('')).toBe(alphabet);
});

describe("the queue's cap", () => {
  const chunk = () => new Uint8Array(10_000);
  const accepted = (make, most = 2000) => {
    const source = spy(rx.range(most).pipe(rx.map(make)));
    const log = record(source.pipe(lib.mapPaced(() => new Promise(() => {}), { maxBufferBytes: 1_000_000 })));
    return log.ending === 'OVERFLOW' ? source.count : Infinity;
  };

  it.each([
    ['bytes in an object', () => ({ data: chunk() })],
    ['an ArrayBuffer', () => chunk().buffer],
    ['text deep inside', () => ({ a: [{ b: { c: 'x'.repeat(10_000) } }] })],
    ['a long array of rows', () => Array.from({ length: 200 }, () => ({ name: 'x'.repeat(18) }))],
    ['an array of numbers', () => Array(625).fill(1)],
    ['pairs', () => Array.from({ length: 128 }, (_, i) => (i % 2 ? 'x'.repeat(124) : 0))],
    ['a cycle', () => ((value) => Object.assign(value, { value }))({ data: chunk() })],
  ])('sees 10 kB as %s', (_, make) => {
    expect(accepted(make)).toBeGreaterThan(90);
    expect(accepted(make)).toBeLessThan(115);
  });

  it('counts a table that all the values share once', () => {
    const table = Array.from({ length: 1000 }, () => 'x'.repeat(100));
    expect(accepted((row) => ({ row, table }))).toBe(Infinity);
  });

  it('looks at a bounded part of a value, and runs no getter', () => {
    let reads = 0;
    const counted = (array) => new Proxy(array, { get: (target, key) => (reads++, target[key]) });
    const tree = (depth) => counted(Array.from({ length: 40 }, () => (depth > 0 ? tree(depth - 1) : 0)));
    const getter = Object.defineProperty({}, 'a', { enumerable: true, get: () => expect.unreachable() });
    expect(accepted((i) => (i === 1 ? [getter, tree(2)] : 0), 2)).toBe(Infinity);
    expect(reads).toBeLessThan(1000);
  });
});
