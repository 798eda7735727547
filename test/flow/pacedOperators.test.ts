import * as rx from 'rxjs';
import * as lib from 'rxjs-bytes';
import { byteMarbles } from 'rxjs-bytes/testing';
import { describe, expect, it, vi } from 'vitest';
import { bytes, record, recordHolding, run, sleep, spy } from '../support/streams.js';

const letters = (value) => lib.fromBytes(value, { chunkSize: 1 }).pipe(lib.decodeText());
const failWith = (error) => rx.throwError(() => error);

describe('concatMapPaced and mergeMapPaced', () => {
  const inputs = {
    'an Observable': () => rx.of(1, 2),
    'a foreign Observable': () => ({ [Symbol.observable ?? '@@observable']: () => rx.of(1, 2) }),
    'an array': () => [1, 2],
    'an array-like': () => ({ 0: 1, 1: 2, length: 2 }),
    'a string': () => 'ab',
    'a Set': () => new Set([1, 2]),
    'a promise': async () => [1, 2],
    'an async generator': async function* () {
      yield* [1, new Uint8Array(0)];
    },
    'a web stream': () => new ReadableStream({ start: (stream) => [stream.enqueue(1), stream.close()] }),
    'nothing, which is a TypeError': () => undefined,
    'a rejection': () => Promise.reject('no'),
  };
  it.each(Object.entries(inputs))('take %s as concatMap does', async (_, project) => {
    const [ours, stock] = await Promise.all(
      [lib.concatMapPaced, rx.concatMap].map((operator) => record(rx.of(0, 0).pipe(operator(project))).done),
    );
    expect([ours.values, ours.ending]).toEqual([stock.values, stock.ending]);
  });

  it('take returned bytes as one value', () => {
    expect(record(rx.of('ab', '').pipe(lib.concatMapPaced(bytes))).texts).toEqual(['ab', '']);
  });

  it('hold the source while all slots are busy', () => {
    const inners = [];
    const source = spy(letters('abcde'));
    const log = record(source.pipe(lib.mergeMapPaced((_, index) => (inners[index] = new rx.Subject()), 2)));
    expect([source.count, inners.length]).toEqual([2, 2]);
    inners[1].next('x');
    inners[1].complete();
    expect([source.count, inners.length, log.values]).toEqual([3, 3, ['x']]);
  });

  it('run inners with operators of this library side by side', () => {
    const inner = spy(rx.concat(letters('xy'), rx.NEVER).pipe(lib.mapPaced(() => new Promise(() => {}))));
    record(letters('abcde').pipe(lib.mergeMapPaced(() => inner, 3)));
    expect(inner.opened).toBe(3);
  });

  it('hold the inners for a full sink, start no new one, and let them take turns', () => {
    const gate = new rx.Subject();
    const started = [];
    const project = (text) => (
      started.push(text),
      gate.pipe(
        rx.take(1),
        rx.mergeMap(() => letters(text)),
      )
    );
    const source = new rx.Subject();
    const log = recordHolding(source.pipe(lib.mergeMapPaced(project, Infinity)));
    source.next('abc');
    source.next('123');
    gate.next();
    source.next('late');
    expect([log.values, started.length]).toEqual([['a'], 2]);
    while (log.release());
    expect([log.values.join(''), started.length]).toEqual(['ab1c23', 3]);
  });

  it('pull an endless generator only as there is room, and close it', () => {
    let [made, closed] = [0, false];
    const endless = function* () {
      try {
        for (;;) yield made++;
      } finally {
        closed = true;
      }
    };
    const log = recordHolding(rx.of(0).pipe(lib.concatMapPaced(endless)));
    log.release();
    log.subscription.unsubscribe();
    expect([log.values, made, closed]).toEqual([[0, 1], 2, true]);
  });

  it('give a source error after the results of the values before it', () => {
    byteMarbles(({ cold, expectObservable }) => {
      const project = (value) => cold('---(x|)', { x: value });
      expectObservable(cold('ab#').pipe(lib.concatMapPaced(project))).toBe('---a--(b#)');
      expectObservable(cold('ab#').pipe(lib.mergeMapPaced(project, 2))).toBe('---a(b#)');
    });
  });

  it("stop all at an inner's error, which comes after what the others had given", () => {
    const inners = [new rx.Subject(), new rx.Subject()];
    const source = spy(rx.concat(rx.from(inners), rx.NEVER));
    const log = recordHolding(source.pipe(lib.mergeMapPaced((inner) => inner, 3)));
    inners[0].next(1);
    inners[0].next(2);
    inners[1].error('bad');
    expect([source.closed, inners[0].observed, log.ending]).toEqual([1, false, 'open']);
    while (log.release());
    expect([log.values, log.ending]).toEqual([[1, 2], 'bad']);
  });

  it('take 100,000 synchronous inners of RxJS after a slow one', async () => {
    const project = (n) => (n === 0 ? rx.timer(1) : rx.of(n));
    const log = await record(rx.range(100_000).pipe(lib.concatMapPaced(project))).done;
    expect([log.values.length, log.ending]).toEqual([100_000, 'complete']);
  });

  it('cap the queue of a source that cannot pause', () => {
    const source$ = rx.range(100).pipe(rx.map(() => ({ data: new Uint8Array(100) })));
    const { error } = record(source$.pipe(lib.concatMapPaced(() => rx.NEVER, { maxBufferBytes: 1000 })));
    expect(error).toMatchObject({ code: 'OVERFLOW', operator: 'concatMapPaced', limit: 1000 });
  });
});

describe('bufferPaced', () => {
  it('times maxWaitMs from the first value of an array, and is silent in a lull', () => {
    byteMarbles(({ cold, expectObservable }) => {
      const batches$ = cold('-ab-------cde-f-|').pipe(lib.bufferPaced(3, { maxWaitMs: 4 }));
      expectObservable(batches$).toBe('-----x------y---(z|)', { x: ['a', 'b'], y: ['c', 'd', 'e'], z: ['f'] });
    });
  });

  it('uses the scheduler that it is given', () => {
    const scheduler = new rx.VirtualTimeScheduler();
    const log = record(rx.concat(rx.of(1), rx.NEVER).pipe(lib.bufferPaced(3, { maxWaitMs: 1e6, scheduler })));
    scheduler.flush();
    expect(log.values).toEqual([[1]]);
  });

  it('fills one more array while it is held, then holds the source', () => {
    const source = spy(rx.concat(letters('abcdefg'), failWith('bad')));
    const log = recordHolding(source.pipe(lib.bufferPaced(2)));
    expect([log.values.length, source.count]).toEqual([1, 4]);
    while (log.release());
    expect([log.values.map((batch) => batch.join('')), log.ending]).toEqual([['ab', 'cd', 'ef', 'g'], 'bad']);
  });
});

describe('timeSliced', () => {
  it.each([
    ['a source of this library', () => letters('x'.repeat(100))],
    ['an array', () => rx.from('x'.repeat(100))],
  ])('lets a timer in while %s keeps the thread busy', async (_, source) => {
    const work = () => {
      for (const until = Date.now() + 2; Date.now() < until;);
    };
    const stopped = await record(source().pipe(lib.timeSliced(), rx.tap(work), rx.takeUntil(rx.timer(20)))).done;
    expect(stopped.values.length).toBeLessThan(100);
  });

  it('passes everything in order, with a turn after each value at 0 ms', async () => {
    const log = record(letters('abc').pipe(lib.timeSliced({ ms: 0 })));
    expect(log.values).toEqual(['a']);
    expect([(await log.done).values, log.ending]).toEqual([['a', 'b', 'c'], 'complete']);
  });

  it('needs no timer to go on', async () => {
    vi.useFakeTimers();
    const done = record(letters('abc').pipe(lib.timeSliced({ ms: 0 }))).done.finally(() => vi.useRealTimers());
    expect((await done).values).toEqual(['a', 'b', 'c']);
  });
});

describe('createByteOperator', () => {
  const operator = (codec) => lib.createByteOperator('mine', () => codec);

  it('takes arrays, and nothing, in place of generators', () => {
    const log = run(operator({ push: (chunk) => [chunk.length], finish() {} }), 'ab', '', 'c');
    expect([log.values, log.ending]).toEqual([[2, 1], 'complete']);
  });

  it("pays no heed to a generator's return value", () => {
    const codec = {
      *push(chunk) {
        yield chunk;
        return true;
      },
    };
    expect(run(operator(codec), 'a', 'b').text).toBe('ab');
  });

  it.each([
    ['bytes', { push: (chunk) => chunk }],
    ['a string', { push: () => 'ab' }],
    ['an async generator', { push: async function* () {} }],
    ['no push', {}],
  ])('names itself in the TypeError for a codec that gives %s', (_, codec) => {
    expect(run(operator(codec), 'ab').error).toMatchObject({
      name: 'TypeError',
      message: expect.stringMatching(/^mine:/),
    });
  });

  it('runs the finally of a generator that was left halfway', () => {
    let cleaned = 0;
    const codec = {
      *push(chunk) {
        try {
          yield* chunk;
        } finally {
          cleaned++;
        }
      },
    };
    expect([run(rx.pipe(operator(codec), rx.take(1)), 'abc').values, cleaned]).toEqual([[97], 1]);
  });
});

describe("toAsyncIterable's signal", () => {
  const next = (source$, signal) => lib.toAsyncIterable(source$, { signal })[Symbol.asyncIterator]().next();

  it('fails a loop that is waiting, and unsubscribes', async () => {
    const [idle, controller] = [spy(rx.NEVER), new AbortController()];
    const step = next(idle, controller.signal);
    controller.abort('stop');
    expect(idle.closed).toBe(1);
    await expect(step).rejects.toBe('stop');
  });

  it('fails a loop that is busy, at its next step', async () => {
    const controller = new AbortController();
    const loop = async () => {
      for await (const value of lib.toAsyncIterable(rx.of(1, 2), controller)) controller.abort(value);
    };
    await expect(loop()).rejects.toBe(1);
  });

  it('never subscribes when it has aborted', async () => {
    const idle = spy(rx.NEVER);
    await expect(next(idle, AbortSignal.abort('stop'))).rejects.toBe('stop');
    expect(idle.opened).toBe(0);
  });

  it('lets an operator made of iterables close an idle source', async () => {
    const idle = spy(rx.NEVER);
    const { subscription } = record(
      lib.fromAsyncIterable(async function* (signal) {
        yield* lib.toAsyncIterable(idle, { signal });
      }),
    );
    await sleep();
    subscription.unsubscribe();
    expect([idle.opened, idle.closed]).toEqual([1, 1]);
  });
});

it.each([
  () => lib.concatMapPaced('f'),
  () => lib.mergeMapPaced(rx.of, 0),
  () => lib.bufferPaced(0),
  () => lib.bufferPaced(1, { maxWaitMs: -1 }),
  () => lib.timeSliced({ ms: NaN }),
  () => lib.createByteOperator(() => ({})),
])('refuses a bad argument at the call: %s', (call) => {
  expect(call).toThrow(/must be/);
});

it('fromAsyncIterable fails on a generator that is used up, and runs a function anew', async () => {
  async function* letters() {
    yield 'a';
    yield 'b';
  }
  const twice = async (input, between = rx.identity) => {
    const log = record(lib.fromAsyncIterable(input).pipe(between, rx.repeat(2)));
    await log.done;
    return [log.values.join(''), log.ending];
  };
  expect(await twice(letters)).toEqual(['abab', 'complete']);
  expect(await twice(letters())).toEqual(['ab', 'CLOSED']);
  expect(await twice(letters(), rx.take(1))).toEqual(['a', 'CLOSED']);
});
