import { concat, NEVER, of, repeat, Subject, take, throwError } from 'rxjs';
import { fromBytes } from 'rxjs-bytes';
import { describe, expect, it, vi } from 'vitest';
import { bytes, join, noise, record, recordHolding, same, sleep, spy, text } from '../support/streams.js';

const CHUNK = noise(65_536);
const IN_FLIGHT = 2 << 20;

/** What a source under test reads from. `next` gives a chunk, `null` at the end, or hangs or throws. */
function origin(chunks, then: 'end' | 'hang' | Error = 'end') {
  const state = {
    pulled: 0,
    closed: 0,
    async next() {
      if (state.pulled < chunks.length) return chunks[state.pulled++];
      if (then === 'end') return null;
      await (then === 'hang' ? new Promise(() => {}) : sleep(10));
      throw then;
    },
    close: () => void state.closed++,
  };
  return state;
}

/** The six promises, checked against a source. `make` builds it on an origin. */
export function conformsAsSource(name, make) {
  describe(name, () => {
    it('emits every byte in plain arrays that are not empty', async () => {
      class Foreign extends Uint8Array {}
      const log = await record(make(origin([new Foreign(bytes('ab')), bytes(''), bytes('c')]))).done;
      expect([log.text, log.ending]).toEqual(['abc', 'complete']);
      expect(log.values.every((chunk) => chunk.constructor === Uint8Array && chunk.length > 0)).toBe(true);
    });

    it('stops reading while held', async () => {
      const from = origin(Array(100).fill(CHUNK));
      const log = recordHolding(make(from));
      await vi.waitFor(() => expect(log.values.length).toBe(1));
      // Unlike a fixed delay, the time that a free copy takes to read everything is long enough on any machine.
      await record(make(origin(Array(100).fill(CHUNK)))).done;
      expect(log.values.length).toBe(1);
      expect(from.pulled * CHUNK.length).toBeLessThan(IN_FLIGHT);
      await log.releaseToEnd();
      expect([log.bytes.length, log.ending]).toEqual([100 * CHUNK.length, 'complete']);
    });

    it('closes its origin on unsubscribing, while a read is pending', async () => {
      const from = origin([bytes('a')], 'hang');
      await record(make(from).pipe(take(1))).done;
      await vi.waitFor(() => expect(from.closed).toBe(1));
    });

    it('passes an error as it is, after the bytes before it', async () => {
      const failure = new Error('origin');
      const log = await record(make(origin([bytes('a'), bytes('b')], failure))).done;
      expect([log.text, log.endings.length]).toEqual(['ab', 1]);
      expect(log.error).toBe(failure);
    });
  });
}

/**
 * The six promises, checked against a sink. `consume(source$, write, options)` awaits `write` for each chunk, and
 * gives `done` and `cancel`.
 */
export function conformsAsSink(name, consume) {
  describe(name, () => {
    it('delivers every byte, with no empty chunk to trip on', async () => {
      const chunks = [];
      await consume(of(bytes('ab'), bytes(''), CHUNK), (chunk) => chunks.push(chunk)).done;
      expect(same(join(chunks), join('ab', CHUNK))).toBe(true);
    });

    it('slows a source that is subscribed to again and again', async () => {
      const source = spy(fromBytes(CHUNK).pipe(repeat(80)));
      let [written, most] = [0, 0];
      await consume(source, async (chunk) => {
        await sleep();
        most = Math.max(most, source.bytes - written);
        written += chunk.length;
      }).done;
      expect(written).toBe(80 * CHUNK.length);
      expect(most).toBeLessThanOrEqual(IN_FLIGHT);
    });

    it('fails with the source error, after the bytes before it', async () => {
      const failure = new Error('source');
      const chunks = [];
      const source$ = concat(
        of(bytes('a'), CHUNK, bytes('b')),
        throwError(() => failure),
      );
      await expect(consume(source$, (chunk) => sleep(2).then(() => chunks.push(chunk))).done).rejects.toBe(failure);
      expect(same(join(chunks), join('a', CHUNK, 'b'))).toBe(true);
    });

    it('unsubscribes from a silent source when cancelled', async () => {
      const source = spy(concat(of(bytes('a')), NEVER));
      let seen = '';
      const { done, cancel } = consume(source, (chunk) => (seen += text(chunk)));
      done.catch(() => {});
      await vi.waitFor(() => expect(seen).toBe('a'));
      cancel();
      await vi.waitFor(() => expect(source.closed).toBe(1));
    });

    it('fails with OVERFLOW behind a source that cannot pause', async () => {
      const subject = new Subject();
      const { done } = consume(subject, () => sleep(1), { maxBufferBytes: 200_000 });
      await vi.waitFor(() => expect(subject.observed).toBe(true));
      for (let i = 0; i < 50; i++) subject.next(CHUNK);
      expect(subject.observed).toBe(false);
      await expect(done).rejects.toMatchObject({
        code: 'OVERFLOW',
        limit: 200_000,
        message: expect.stringContaining('mapPaced'),
      });
    });
  });
}
