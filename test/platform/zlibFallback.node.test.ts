import * as zlib from 'node:zlib';
import { afterEach, expect, it, vi } from 'vitest';
import { join, noise, run, same } from '../support/streams.js';

const PLAIN = join(noise(100_000), new Uint8Array(300_000));

/** The native platform over a `node:zlib` with these exports changed. */
async function loadWith(changes) {
  vi.resetModules();
  vi.doMock('#platform', () => import('../../src/platform/native/index.js'));
  vi.doMock('node:zlib', () => ({ ...zlib, ...changes }));
  return import('../../src/compression/public.js');
}

afterEach(() => vi.doUnmock('node:zlib'));

/** Has `tamper` change each stream that `create` makes, and counts them. */
const tampered = (create, tamper) =>
  vi.fn((options) => {
    const stream = create(options);
    tamper(stream);
    return stream;
  });

/** Has `change` make each call of the handle, given the real one. */
const onWrite = (change) => (stream) => {
  const write = stream._handle.writeSync.bind(stream._handle);
  stream._handle.writeSync = (...call) => change(write, call, stream._writeState);
};

function expectRightAnswers({ deflate, inflateMessages, inflateSafe }) {
  const packed = zlib.gzipSync(PLAIN);
  const log = run(inflateSafe(), packed, packed);
  expect([log.ending, same(log.bytes, join(PLAIN, PLAIN))]).toEqual(['complete', true]);
  expect(same(zlib.gunzipSync(run(deflate(), PLAIN).bytes), PLAIN)).toBe(true);
  expect(run(inflateSafe(), packed.subarray(0, -100)).ending).toBe('TRUNCATED');
  expect(run(inflateSafe(), Uint8Array.of(7)).ending).toBe('INVALID_DATA');
  expect(run(inflateSafe(), join(packed.subarray(0, -8), new Uint8Array(8))).ending).toBe('CHECKSUM');
  const message = zlib.deflateRawSync('hi', { finishFlush: zlib.constants.Z_SYNC_FLUSH });
  expect(run(inflateMessages(), message, message).texts).toEqual(['hi', 'hi']);
}

it('trusts the handle of this Node', async () => {
  const sizes = [];
  const watch = onWrite((write, call) => [sizes.push(call[3]), write(...call)]);
  for (const name of ['createInflateRaw', 'createDeflateRaw']) {
    expectRightAnswers(await loadWith({ [name]: tampered(zlib[name], watch) }));
    expect(Math.max(...sizes.splice(0))).toBeGreaterThan(50_000);
  }
});

const MISBEHAVIOURS = {
  'has no writeSync': (stream) => (stream._handle.writeSync = undefined),
  throws: onWrite(() => {
    throw new TypeError('another signature');
  }),
  'does nothing': onWrite(() => {}),
  'writes a wrong byte': onWrite((write, call) => [write(...call), (call[4][0] ^= 0x10)]),
  'swaps its counts': onWrite((write, call, state) => [write(...call), state.reverse()]),
  'keeps its counts elsewhere': (stream) => (stream._writeState = new Uint32Array(2)),
};

const MISBEHAVIOURS_OF_INFLATE = {
  'ignores where a view starts': onWrite((write, [flush, input, ...rest]) =>
    write(flush, new Uint8Array(input.buffer), ...rest),
  ),
  'reports faults to its stream': (stream) => {
    const { onerror } = stream._handle;
    onWrite((write, call) => [(stream._handle.onerror = onerror), write(...call)])(stream);
  },
  'does not stop after a block': onWrite((write, [flush, ...rest]) => write(flush === 5 ? 0 : flush, ...rest)),
  'does not reset': (stream) => (stream._handle.reset = () => {}),
};

it.each([
  ...Object.entries({ ...MISBEHAVIOURS, ...MISBEHAVIOURS_OF_INFLATE }).map((row) => ['createInflateRaw', ...row]),
  ...Object.entries(MISBEHAVIOURS).map((row) => ['createDeflateRaw', ...row]),
])('turns to pako when the handle of %s %s', async (name, _, tamper) => {
  const create = tampered(zlib[name], tamper);
  expectRightAnswers(await loadWith({ [name]: create }));
  expect(create).toHaveBeenCalledTimes(1);
});

it('works on a Node without zlib.crc32', async () => {
  expectRightAnswers(await loadWith({ crc32: undefined }));
});
