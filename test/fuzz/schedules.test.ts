import assert from 'node:assert/strict';
import { PassThrough } from 'node:stream';
import fc from 'fast-check';
import * as rx from 'rxjs';
import * as lib from 'rxjs-bytes';
import { fromInputStream, throughStream, toInputStream } from 'rxjs-bytes/node';
import { join, noise, record, spy } from '../support/streams.js';
import { cut, property } from './property.js';

/** Each gives out what it takes in. Those that are `eager` keep nothing back, so an error loses nothing. */
const eager = {
  map: () => rx.map((chunk) => chunk),
  share: () => rx.share(),
  skip: () => lib.skipBytes(0),
  unpaced: () => lib.unpaced(),
  hex: () => rx.pipe(lib.encodeHex(), lib.decodeHex()),
  frames: () =>
    rx.pipe(lib.prefixLength({ prefix: 'varint' }), lib.rechunk(1), lib.splitLengthPrefixed({ prefix: 'varint' })),
  fixedFrames: () => rx.pipe(lib.prefixLength({ prefix: 'u8' }), lib.splitLengthPrefixed({ prefix: 'u8' })),
  gzip: () => rx.pipe(lib.deflate({ flush: true, level: 1 }), lib.inflateSafe()),
  mapPaced: () => lib.mapPaced(async (chunk) => chunk, { concurrency: 2 }),
  readWith: () =>
    lib.readWith(async function* (reader) {
      for (let chunk; (chunk = await reader.read(4));) yield chunk;
    }),
  iterable: () => (source$) => lib.fromAsyncIterable(lib.toAsyncIterable(source$)),
  webStream: () => (source$) => lib.fromReadableStream(() => lib.toReadableStream(source$)),
  nodeStream: () => (source$) => fromInputStream(() => toInputStream(source$, { highWaterMark: 4 })),
  throughStream: () => throughStream(() => new PassThrough({ highWaterMark: 4 })),
};
const bridges = ['iterable', 'webStream', 'nodeStream'];
const stages = {
  ...eager,
  concatMap: () => rx.concatMap((chunk) => lib.fromBytes(chunk, { chunkSize: 3 })),
  lines: () => rx.pipe(lib.encodeBase64({ lineLength: 4 }), lib.splitLines(), lib.decodeBase64()),
  rechunk: () => lib.rechunk(5),
  base64: () => rx.pipe(lib.encodeBase64(), lib.decodeBase64()),
};

const DATA = noise(60);
const turn = () => new Promise(setImmediate);
const actions = (...names) => fc.array(fc.constantFrom(...names), { maxLength: 25, size: 'max' });

const scenario = fc.record({
  pipeline: fc.array(fc.constantFrom(...Object.keys(stages)), { minLength: 1, maxLength: 4 }),
  chunkSizes: fc.array(fc.integer({ min: 1, max: 20 }), { minLength: 1, maxLength: 3 }),
  source: fc.constantFrom('paced', 'subject'),
  ending: fc.constantFrom('complete', 'complete', 'error', 'unsubscribe'),
  insideNext: actions('hold', 'hold', 'release', 'feed', 'nothing', 'leave'),
  outside: actions('release', 'release', 'feed', 'feed', 'wait', 'leave'),
});

property(
  'any schedule over any pipeline: every byte in order, no stall, one ending',
  [scenario],
  async ({ pipeline, chunkSizes, source, ending, ...script }) => {
    const chunks = cut(DATA, chunkSizes);
    const subject = new rx.Subject();
    // A loop that leaves RxJS through a sink and comes back through a source must be unpaced.
    const fed$ = pipeline.some((name) => bridges.includes(name)) ? subject.pipe(lib.unpaced()) : subject;
    const end$ = ending === 'error' ? rx.throwError(() => 'error') : rx.EMPTY;
    const source$ = spy(
      rx.concat(source === 'paced' ? rx.concat(...chunks.map((chunk) => lib.fromBytes(chunk))) : fed$, end$),
    );
    const releases = [];
    const left = new rx.Subject();
    let countOnLeaving;

    const act = (action, log) => {
      if (action === 'hold') releases.push(lib.holdSource());
      if (action === 'release') releases.shift()?.();
      if (action === 'feed' && subject.observed)
        void (chunks.length > 0 ? subject.next(chunks.shift()) : subject.complete());
      if (action === 'leave' && ending === 'unsubscribe' && log.ending === 'open') {
        countOnLeaving = log.values.length;
        left.next();
      }
    };
    const insideNext = [...script.insideNext];
    const log = record(source$.pipe(...pipeline.map((name) => stages[name]()), rx.takeUntil(left)), (_, log) =>
      act(insideNext.shift(), log),
    );

    for (const action of script.outside) await (action === 'wait' ? turn() : act(action, log));
    for (let turns = 0; log.ending === 'open' || source$.closed < source$.opened; turns++) {
      assert.ok(turns < 300, 'stalled');
      if (log.ending === 'open') while (releases.length > 0) act('release', log);
      while (subject.observed && log.ending === 'open') act('feed', log);
      await turn();
    }
    for (const release of releases) release();

    const output = join(log.values);
    const whole = countOnLeaving === undefined && (ending !== 'error' || pipeline.every((name) => name in eager));
    assert.deepEqual(output, whole ? DATA : DATA.slice(0, output.length));
    assert.deepEqual(
      [log.ending, log.values.length],
      [ending === 'error' ? 'error' : 'complete', countOnLeaving ?? log.values.length],
    );
    assert.ok(source$.opened <= 1);
  },
);
