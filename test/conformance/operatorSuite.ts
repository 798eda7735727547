import { concat, config, from, NEVER, Observable, of, Subject, take, throwError } from 'rxjs';
import { ByteStreamError, fromBytes } from 'rxjs-bytes';
import { checkChunkings, chunkings } from 'rxjs-bytes/testing';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { bytes, join, record, recordHolding, same, sleep, spy } from '../support/streams.js';

export interface OperatorCase {
  make: () => unknown;
  /** A good input, and what it must give: joined, or a list when the output is frames. */
  good: [input: unknown, output: unknown];
  /** Bad inputs, each with its good output and its error code. */
  bad?: [input: unknown, output: unknown, code: string][];
  /** A good input of some 100 kB with output all along it. */
  large: () => Uint8Array;
  /** Set when the output comes later than the input. */
  async?: boolean;
  /** Set when the operator takes values of any kind. */
  anyValue?: boolean;
}

/** The six promises, checked against an operator of bytes. */
export function conforms(name, subject: OperatorCase) {
  const { make } = subject;
  let largeInput;
  const large = () => (largeInput ??= subject.large()).slice();
  /** Waits as long as a run takes that nothing holds. Unlike a fixed delay, that is long enough on any machine. */
  const freeRun = () => record(fromBytes(large(), { chunkSize: subject.async ? 100 : Infinity }).pipe(make())).done;
  const input = bytes(subject.good[0]);
  const frames = Array.isArray(subject.good[1]);
  const shape = (values) => (frames ? values : join(values));
  const wanted = (output) => (frames ? output : bytes(output));
  const singles = () => [...input].map((byte) => Uint8Array.of(byte));
  const expectGood = async (log) => {
    if (subject.async) await log.done;
    expect([shape(log.values), log.ending]).toEqual([wanted(subject.good[1]), 'complete']);
  };

  describe(name, () => {
    it('gives the same under every chunking, and leaves its input alone', async () => {
      const small = await checkChunkings(input, make(), { frames });
      expect([shape(small.values), small.error]).toEqual([wanted(subject.good[1]), undefined]);
      const big = await checkChunkings(large(), make(), { frames, runs: 6 });
      expect([big.values.length > 0, big.error]).toEqual([true, undefined]);
    });

    if (subject.bad) {
      it.each(subject.bad)('ends bad input %# in one error, after the good output', async (bad, output, code) => {
        const { values, error } = await checkChunkings(bytes(bad), make(), { frames });
        expect(shape(values)).toEqual(wanted(output));
        expect(error).toBeInstanceOf(ByteStreamError);
        expect(error.code).toBe(code);
        expect(error.message.startsWith(`${error.operator}: `)).toBe(true);
      });
    }

    it('emits plain arrays that are not empty, from arrays of any class', async () => {
      class Foreign extends Uint8Array {}
      for (const chunks of [...chunkings(input)].slice(0, 40)) {
        const log = record(from(chunks.map((chunk) => new Foreign(chunk))).pipe(make()));
        await expectGood(log);
        for (const value of log.values.filter(ArrayBuffer.isView)) {
          expect(value.constructor).toBe(Uint8Array);
          if (!frames) expect(value.length).toBeGreaterThan(0);
        }
      }
    });

    if (!subject.anyValue) {
      it('takes an ArrayBuffer as a chunk', async () => {
        await expectGood(record(from(singles().map(({ buffer }) => buffer)).pipe(make())));
      });
    }

    it('pauses its source while it is held, and loses nothing', async () => {
      const data = large();
      const source = spy(fromBytes(data, { chunkSize: 100 }));
      const log = recordHolding(source.pipe(make()));
      const free = await freeRun();
      await vi.waitFor(() => expect(log.values.length).toBe(1));
      const read = source.bytes;
      await sleep();
      expect([log.values.length, source.bytes, read < data.length]).toEqual([1, read, true]);
      await log.releaseToEnd();
      expect(log.ending).toBe('complete');
      expect(frames ? JSON.stringify(log.values) === JSON.stringify(free.values) : same(log.bytes, free.bytes)).toBe(
        true,
      );
    });

    it('passes an upstream error as it is, behind held output', async () => {
      const failure = new Error('upstream');
      const start = large().subarray(0, 80_000);
      const log = recordHolding(
        concat(
          of(start),
          throwError(() => failure),
        ).pipe(make()),
      );
      await log.releaseToEnd();
      const open = record(concat(of(start), NEVER).pipe(make()));
      await (subject.async ? freeRun() : sleep());
      open.subscription.unsubscribe();
      expect(log.error).toBe(failure);
      expect([log.endings.length, log.values.length]).toEqual([1, open.values.length]);
    });

    it('stops a synchronous source on unsubscribing, and throws nothing after', async () => {
      config.onUnhandledError = vi.fn();
      onTestFinished(() => void (config.onUnhandledError = null));
      const data = large();
      const source = spy(fromBytes(data, { chunkSize: 100 }));
      await record(source.pipe(make(), take(1))).done;
      await (subject.async ? freeRun() : sleep());
      expect([source.closed, source.bytes < data.length]).toEqual([1, true]);

      const silent = spy(NEVER);
      record(silent.pipe(make())).subscription.unsubscribe();
      // RxJS reports an unhandled error from a timer, which then comes before this one.
      await sleep(5);
      expect(silent.closed).toBe(1);
      expect(config.onUnhandledError).not.toHaveBeenCalled();
    });

    it('keeps the order when its subscriber feeds the source', async () => {
      const source = new Subject();
      const chunks = singles();
      const feed = () => (chunks.length > 0 ? source.next(chunks.shift()) : source.complete());
      const log = record(source.pipe(make()), () => [feed(), feed()]);
      while (chunks.length > 0) feed();
      source.complete();
      await expectGood(log);
    });

    it('keeps two interleaved subscriptions apart', async () => {
      const subscribers = [];
      const shared$ = new Observable((subscriber) => void subscribers.push(subscriber)).pipe(make());
      const logs = [record(shared$), record(shared$)];
      for (const chunk of singles()) for (const subscriber of subscribers) subscriber.next(chunk);
      for (const subscriber of subscribers) subscriber.complete();
      for (const log of logs) await expectGood(log);
    });

    if (!subject.anyValue) {
      it('names the fix when it gets numbers', async () => {
        const { error } = await record(from(input).pipe(make())).done;
        expect(error).toBeInstanceOf(TypeError);
        expect(error.message).toContain('fromBytes');
      });
    }
  });
}
