import { JSDOM } from 'jsdom';
import { concat, NEVER, of, repeat, throwError } from 'rxjs';
import { collectBlob, collectBytes, fromBlob, fromBytes } from 'rxjs-bytes';
import { expect, it, onTestFinished, vi } from 'vitest';
import { bytes, noise, recordHolding, sleep, spy } from '../support/streams.js';

const DATA = Buffer.alloc(2_500_000, noise(1001));

it("fromBlob reads jsdom's File, which has no stream(), at the consumer's pace", async () => {
  const { File, FileReader } = new JSDOM().window;
  vi.stubGlobal('FileReader', FileReader);
  onTestFinished(() => void vi.unstubAllGlobals());
  const file = new File([DATA], 'a.bin');
  expect(file.stream).toBeUndefined();
  const log = recordHolding(fromBlob(file));
  await vi.waitFor(() => expect(log.values.length).toBe(1), 10_000);
  await sleep(10);
  expect(log.values.length).toBe(1);
  await log.releaseToEnd();
  expect([DATA.equals(log.bytes), log.ending]).toEqual([true, 'complete']);
  expect(await collectBytes(fromBlob(new File([], 'empty')))).toHaveLength(0);
  expect(() => fromBlob(DATA)).toThrow(TypeError);
});

it.each([100, 65_536, Infinity])('collectBlob gives all of chunks of %d bytes, with the type', async (chunkSize) => {
  const blob = await collectBlob(fromBytes(DATA, { chunkSize }), { type: 'application/pdf', maxBytes: DATA.length });
  expect([blob.type, DATA.equals(Buffer.from(await blob.arrayBuffer()))]).toEqual(['application/pdf', true]);
});

it('collectBlob stops an endless source at maxBytes', async () => {
  const source = spy(of(bytes('abc')).pipe(repeat()));
  await expect(collectBlob(source, { maxBytes: 8 })).rejects.toMatchObject({ code: 'LIMIT', limit: 8 });
  expect([source.count, source.closed]).toEqual([3, 1]);
});

it('collectBlob rejects for an error, a signal and text, and refuses bad options at the call', async () => {
  await expect(
    collectBlob(
      concat(
        of(bytes('a')),
        throwError(() => 'bad'),
      ),
    ),
  ).rejects.toBe('bad');
  await expect(collectBlob(NEVER, { signal: AbortSignal.abort('enough') })).rejects.toBe('enough');
  await expect(collectBlob(of('text'))).rejects.toThrow('encodeText()');
  expect(() => collectBlob(NEVER, { maxBytes: -1 })).toThrow(RangeError);
  expect(() => collectBlob(NEVER, { type: 1 })).toThrow(TypeError);
});
