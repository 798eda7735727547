import assert from 'node:assert/strict';
import fc from 'fast-check';
import { from } from 'rxjs';
import { ByteReader, collectBytes } from 'rxjs-bytes';
import { noise } from '../support/streams.js';
import { cut, property } from './property.js';

const size = fc.oneof(fc.nat(5), fc.nat(2500));
const steps = fc.array(
  fc.tuple(
    fc.constantFrom('readFully', 'peek', 'skip', 'read', 'number', 'readUntil', 'within', 'unread', 'mark', 'reset'),
    size,
  ),
  { maxLength: 12, size: 'max' },
);
const DATA = noise(6000);
const NUMBERS = Object.entries({ Uint8: 1, Int16: 2, Uint32: 4, BigInt64: 8, Float64: 8 });

property(
  'ByteReader moves as an index into an array does',
  [
    steps,
    fc.array(
      size.map((n) => n + 3),
      { minLength: 1, maxLength: 4 },
    ),
  ],
  async (script, chunkSizes) => {
    const reader = new ByteReader(from(cut(DATA, chunkSizes)));
    let [at, mark] = [0, undefined];
    for (const [step, count] of script) {
      const outcome = (promise) => promise.catch((error) => error.code);
      const next = DATA.slice(at, at + count);
      const fits = next.length === count;
      if (step === 'peek') assert.deepEqual(await reader.peek(count), next);
      if (step === 'readFully') assert.deepEqual(await outcome(reader.readFully(count)), fits ? next : 'TRUNCATED');
      if (step === 'skip') assert.equal(await outcome(reader.skip(count)), fits ? undefined : 'TRUNCATED');
      if (step === 'within' && fits)
        assert.deepEqual(await reader.within(count, (part) => part.peek(7)), next.slice(0, 7));
      if (['readFully', 'skip', 'within'].includes(step) && fits) at += count;
      if (step === 'read') {
        const some = (await reader.read(count + 1)) ?? new Uint8Array(0);
        assert.equal(some.length === 0, at === DATA.length);
        assert.deepEqual(some, DATA.slice(at, (at += Math.min(some.length, count + 1))));
      }
      if (step === 'number') {
        const [method, width] = NUMBERS[count % NUMBERS.length];
        const little = count % 2 === 1;
        const whole = at + width <= DATA.length;
        const expected = whole ? new DataView(DATA.buffer)[`get${method}`](at, little) : 'TRUNCATED';
        assert.equal(await outcome(reader[`read${method}`](little ? 'le' : 'be')), expected);
        if (whole) at += width;
      }
      if (step === 'readUntil') {
        const end = DATA.indexOf(count & 0xff, at);
        assert.deepEqual(await outcome(reader.readUntil(count & 0xff)), end < 0 ? 'TRUNCATED' : DATA.slice(at, end));
        if (end >= 0) at = end + 1;
      }
      if (step === 'unread' && count <= at) {
        reader.unread(DATA.subarray(at - count, at));
        at -= count;
        if (mark > at) mark = at;
      }
      if (step === 'mark') [mark] = [at, reader.mark()];
      if (step === 'reset' && mark !== undefined) [at] = [mark, reader.reset()];
      assert.equal(reader.position, at);
    }
    assert.deepEqual(await collectBytes(reader.rest()), DATA.slice(at));
  },
);
