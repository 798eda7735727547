import { concat, NEVER, of, Subject, throwError } from 'rxjs';
import { ByteReader, collectBytes, fromBytes, readWith } from 'rxjs-bytes';
import { hex } from 'rxjs-bytes/testing';
import { describe, expect, it } from 'vitest';
import { bytes, record, sleep, spy, text } from '../support/streams.js';

const fails = (promise, code) => expect(promise).rejects.toMatchObject({ code });
const rest = async (reader) => text(await collectBytes(reader.rest()));

describe.each([1, 3, 1000])('in chunks of %i', (chunkSize) => {
  const open = (input, options) => new ByteReader(fromBytes(input, { chunkSize }), options);

  it('reads numbers in both byte orders', async () => {
    const reader = open(
      hex('ff ff 0102 feff 01020304 feffffff 0000000000000001 feffffffffffffff 3fc00000 000000000000f83f'),
    );
    const numbers = await Promise.all([
      reader.readUint8(),
      reader.readInt8(),
      reader.readUint16(),
      reader.readInt16('le'),
      reader.readUint32('le'),
      reader.readInt32('le'),
      reader.readBigUint64(),
      reader.readBigInt64('le'),
      reader.readFloat32(),
      reader.readFloat64('le'),
    ]);
    expect(numbers).toEqual([255, -1, 258, -2, 0x04030201, -2, 1n, -2n, 1.5, 1.5]);
    expect([await reader.read(1), await reader.atEnd(), reader.position]).toEqual([null, true, 42]);
  });

  it('reads up to a delimiter, while a match holds, and ahead', async () => {
    const reader = open('key\r\r\n123abc');
    expect(text(await reader.readUntil('\r\n'))).toBe('key\r');
    expect(text(await reader.readWhile('digits'))).toBe('123');
    expect([text(await reader.peek(2)), text(await reader.peek(9))]).toEqual(['ab', 'abc']);
    expect(text(await reader.readWhile(() => true))).toBe('abc');
  });

  it('consumes nothing in a failed read', async () => {
    await fails(open('abcdefgh', { maxReadBytes: 3 }).readUntil('h'), 'LIMIT');
    await fails(open('abcdefgh', { maxReadBytes: 3 }).readFully(4), 'LIMIT');
    const reader = open('abc');
    for (const read of [reader.readFully(4), reader.readUntil(0), reader.readUint32(), reader.skip(4)])
      await fails(read, 'TRUNCATED');
    expect([reader.position, await rest(reader)]).toEqual([0, 'abc']);
  });

  it('skips and aligns, also past maxReadBytes', async () => {
    const reader = open('0123456789', { maxReadBytes: 2 });
    await reader.alignTo(4);
    await reader.skip(5);
    await reader.alignTo(4);
    expect([reader.position, await rest(reader)]).toEqual([8, '89']);
  });

  it('unreads, marks and resets', async () => {
    const reader = open('abcdef');
    expect(() => reader.reset()).toThrow(TypeError);
    await reader.skip(1);
    reader.mark(4);
    reader.unread((await reader.readFully(3)).subarray(2));
    await reader.within(2, (part) => part.readUint8());
    reader.reset();
    expect([reader.position, text(await reader.readFully(5))]).toEqual([1, 'bcdef']);
    expect(() => reader.reset()).toThrow(expect.objectContaining({ code: 'LIMIT', limit: 4 }));
    reader.unread(bytes('xy'));
    expect([reader.position, await rest(reader)]).toEqual([4, 'xy']);
  });

  it('lends a part, and goes on after it however the parser ends', async () => {
    const reader = open('abcdefghijklmn');
    expect(await reader.within(4, (part) => part.within(2, rest))).toBe('ab');
    await fails(
      reader.within(2, (part) => part.readFully(3)),
      'TRUNCATED',
    );
    await expect(reader.within(2, () => reader.readUint8())).rejects.toThrow('inside within()');
    const [inside, after] = await Promise.all([reader.within(2, rest), reader.readFully(1)]);
    expect([inside, text(after)]).toEqual(['ij', 'k']);
    await fails(
      reader.within(4, () => 'stops early'),
      'TRUNCATED',
    );
  });
});

it('leaves the bytes after a terminator', async () => {
  const reader = new ByteReader(of(hex('6869'), hex('0007')));
  expect([await reader.readUntil(0), reader.available, await reader.read()]).toEqual([hex('6869'), 1, hex('07')]);
});

it('takes a lull for neither the end nor a loss', async () => {
  const source = new Subject();
  const reader = new ByteReader(source, { timeout: 20 });
  source.next(bytes('a'));
  await fails(reader.readFully(2), 'TIMEOUT');
  source.next(bytes('b'));
  expect(text(await reader.readFully(2))).toBe('ab');

  const atEnd = new ByteReader(source).atEnd();
  expect(await Promise.race([atEnd, sleep(20).then(() => 'waiting')])).toBe('waiting');
  source.complete();
  expect(await atEnd).toBe(true);
});

it('gives the bytes before a source error, then that error', async () => {
  const failure = new Error();
  const reader = new ByteReader(
    concat(
      of(bytes('ab')),
      throwError(() => failure),
    ),
  );
  await expect(reader.readFully(3)).rejects.toBe(failure);
  expect(text(await reader.readFully(2))).toBe('ab');
  await expect(reader.atEnd()).rejects.toBe(failure);
});

it('fails waiting and later reads once closed', async () => {
  const source = spy(NEVER);
  const reader = new ByteReader(source);
  const reads = [reader.read(), reader.readFully(1), reader.within(1, rest)];
  expect(() => reader.mark()).toThrow(TypeError);
  reader.close();
  await Promise.all([...reads, reader.peek(1)].map((read) => fails(read, 'CLOSED')));
  expect(source.closed).toBe(1);
});

it('hands the rest to one subscriber, after the reads under way', async () => {
  const reader = new ByteReader(fromBytes('abcd'));
  const [first, remainder] = await Promise.all([reader.readUntil('b'), rest(reader)]);
  expect([text(first), remainder]).toEqual(['a', 'cd']);
  await fails(rest(reader), 'CLOSED');
});

it('readWith unsubscribes when its generator returns, and runs its finally when unsubscribed', async () => {
  const source = spy(concat(of(bytes('ab')), NEVER));
  const first = await record(
    source.pipe(
      readWith(async function* (reader) {
        yield await reader.readUint8();
      }),
    ),
  ).done;
  expect([first.values, source.closed]).toEqual([[0x61], 1]);

  let cleaned = false;
  const waiting = record(
    source.pipe(
      readWith(async function* (reader) {
        try {
          yield await reader.readFully(3);
        } finally {
          cleaned = true;
        }
      }),
    ),
  );
  waiting.subscription.unsubscribe();
  await sleep();
  expect([cleaned, source.closed]).toEqual([true, 2]);
});

it('searches afresh for a delimiter that it has searched for before', async () => {
  const reader = new ByteReader(of(bytes('a--b-'), bytes('-c-')));
  const reads = await Promise.all([reader.readUntil('--'), reader.readUntil('--')]);
  expect(reads.map(text)).toEqual(['a', 'b']);
  await fails(reader.readUntil('--'), 'TRUNCATED');
  reader.unread(bytes('-x--'));
  expect(text(await reader.readUntil('--'))).toBe('-x');

  const delimiter = bytes('c');
  await reader.readUntil(delimiter);
  delimiter.set(bytes('-'));
  expect([text(await reader.readUntil(delimiter)), await reader.atEnd()]).toEqual(['', true]);
});

it('reads the bytes that were put back, not those that were there', async () => {
  const reader = new ByteReader(of(hex('01020304')));
  expect(await reader.readUint16()).toBe(0x0102);
  reader.unread(hex('ff'));
  expect([await reader.readUint8(), await reader.readUint16()]).toEqual([0xff, 0x0304]);
});
