import { gzip } from 'pako';
import {
  catchError,
  concat,
  concatMap,
  connect,
  EMPTY,
  lastValueFrom,
  map,
  merge,
  NEVER,
  of,
  pipe,
  range,
  share,
  Subject,
  take,
  tap,
  throwError,
  toArray,
} from 'rxjs';
import { b64Parts, collectBytes, fromBytes, inflateSafe, mapPaced, tee } from 'rxjs-bytes';
import { describe, expect, it } from 'vitest';
import { bytes, record, recordHolding, run, runOpen, sleep, spy, text } from '../support/streams.js';
import { outcome, wholeParts } from './support.js';

const d = { element: 'd' };
const TWO = '<r><d>QUJD</d><d>REVG</d></r>';
const LARGE = `<r><d n="a">${'QUJD'.repeat(50_000)}</d><d n="b">REVG</d></r>`;
const paced = (document) => spy(fromBytes(document, { chunkSize: 1000 }));
const content = ({ bytes$ }) => bytes$;

it('streams a part whose fields are known, and holds one until they are', () => {
  const named = b64Parts({ ...d, fields: { n: '../n' } }, content);
  expect(runOpen(named, '<r><n>a</n><d>QUJD').text).toBe('ABC');
  expect(runOpen(named, '<r><d>QUJD</d><n>a').text).toBe('');
  expect(runOpen(named, '<r><d>QUJD</d><n>a</n>').text).toBe('ABC');
  expect(runOpen(named, '<x><r><d>QUJD</d></r>').text).toBe('ABC');
  expect(runOpen(b64Parts({ attribute: 'v', fields: { n: '@n' } }, content), '<d n="a" v="QUJD').text).toBe('ABC');
  expect(runOpen(b64Parts({ key: 'd', fields: { n: '../n' } }, content), '{"n":"a","d":"QUJD').text).toBe('ABC');
});

it('takes what concatMapPaced takes, one part at a time', async () => {
  const results = [
    EMPTY,
    ['a', 'b'],
    sleep(5).then(() => 'c'),
    bytes('xy'),
    (async function* () {
      yield 'd';
    })(),
  ];
  const log = await run(
    b64Parts(d, ({ index }) => results[index]),
    `<r>${'<d/>'.repeat(5)}</r>`,
  ).done;
  expect([log.values, log.ending]).toEqual([['a', 'b', 'c', bytes('xy'), 'd'], 'complete']);
});

it('holds the source for a late subscriber, who loses nothing', async () => {
  const source = paced(LARGE);
  const readBefore = [];
  const late = b64Parts(d, async ({ bytes$ }) => {
    await sleep(5);
    readBefore.push(source.bytes);
    return text(await collectBytes(bytes$));
  });
  const log = await record(source.pipe(late)).done;
  expect([log.values, readBefore[0]]).toEqual([['ABC'.repeat(50_000), 'DEF'], 1000]);
});

it('gives every byte to two late readers in the way that its error names', async () => {
  const twice = b64Parts(d, ({ bytes$ }) => merge(bytes$, bytes$));
  expect(run(twice, TWO).error.message).toContain('use connect()');
  const both = connect((shared$) => Promise.all([collectBytes(shared$), collectBytes(shared$)]));
  const late = b64Parts(d, ({ bytes$ }) => sleep(1).then(() => lastValueFrom(bytes$.pipe(both))));
  const log = await record(paced(LARGE).pipe(late)).done;
  expect(log.values.flat().map(text)).toEqual(['ABC'.repeat(50_000), 'ABC'.repeat(50_000), 'DEF', 'DEF']);
});

it.each([
  ['share', (bytes$) => Array(2).fill(bytes$.pipe(share()))],
  ['tee', tee],
])('gives every byte to two late readers by %s', async (_, split) => {
  const late = b64Parts(d, ({ bytes$ }) =>
    sleep(1).then(() => Promise.all(split(bytes$).map((copy$) => collectBytes(copy$)))),
  );
  const log = await record(paced(LARGE).pipe(late)).done;
  expect(log.values.flat().map(text)).toEqual(['ABC'.repeat(50_000), 'ABC'.repeat(50_000), 'DEF', 'DEF']);
});

it("holds the source while the part's subscriber is full", async () => {
  const source = paced(LARGE);
  const sinks = [];
  const log = record(source.pipe(b64Parts(d, ({ bytes$ }) => sinks[sinks.push(recordHolding(bytes$)) - 1].done)));
  expect([source.bytes, sinks[0].values.length]).toEqual([1000, 1]);
  sinks[0].release();
  expect([source.bytes, sinks[0].values.length]).toEqual([2000, 2]);
  await sinks[0].releaseToEnd();
  await expect.poll(() => sinks.length).toBe(2);
  await sinks[1].releaseToEnd();
  await log.done;
  expect([sinks[0].bytes.length, sinks[1].text, log.ending]).toEqual([150_000, 'DEF', 'complete']);
});

it('starts no part while its sink is full', () => {
  let calls = 0;
  const log = recordHolding(of(bytes(TWO)).pipe(b64Parts(d, () => of(++calls))));
  expect([calls, log.release(), calls, log.ending, log.release(), log.ending]).toEqual([
    1,
    true,
    2,
    'open',
    true,
    'complete',
  ]);
});

it.each(['unsubscribed from', 'failed'])('starts no part once it is %s, though that releases holds', (how) => {
  const trouble = new Subject();
  let calls = 0;
  const operator = b64Parts(
    d,
    ({ bytes$ }) => (calls++, merge(bytes$.pipe(mapPaced(() => new Promise(() => {}))), trouble)),
  );
  const log = runOpen(operator, TWO);
  if (how === 'failed') trouble.error('trouble');
  else log.subscription.unsubscribe();
  expect([calls, log.ending]).toEqual([1, how === 'failed' ? 'trouble' : 'open']);
});

it('paces the outer source of a concatMap', () => {
  const outer = spy(fromBytes('abc', { chunkSize: 1 }));
  const log = recordHolding(outer.pipe(concatMap(() => of(bytes(TWO)).pipe(b64Parts(d, content)))));
  expect(outer.count).toBe(1);
  while (log.release());
  expect([log.text, log.ending]).toEqual(['ABCDEF'.repeat(3), 'complete']);
});

it('runs many parts and many documents on a shallow stack', async () => {
  expect(run(b64Parts(d, content), `<r>${'<d>QQ</d>'.repeat(20_000)}</r>`).values.length).toBe(20_000);
  const documents$ = concat(sleep(), range(3000)).pipe(concatMap(() => of(bytes(TWO)).pipe(b64Parts(d, content))));
  expect((await record(documents$).done).values.length).toBe(6002);
});

describe('a part that is not read to its end', () => {
  it.each([
    ['ignored', () => EMPTY],
    ['ignored later', () => sleep().then(() => [])],
    [
      'left halfway',
      ({ bytes$ }) =>
        bytes$.pipe(
          take(1),
          map(() => []),
        ),
    ],
  ])('neither stalls nor fails the document: %s', async (_, first) => {
    const operator = b64Parts(d, (part) => (part.index === 0 ? first(part) : part.bytes$));
    for (const document of [LARGE, LARGE.replace('</d>', '*&x;<i/></d>')]) {
      const log = await record(paced(document).pipe(operator)).done;
      expect([log.text, log.ending]).toEqual(['DEF', 'complete']);
    }
  });

  it('is CLOSED for whoever still reads it, or comes later', async () => {
    const readers = [];
    const parts = run(
      b64Parts(d, (part) => (part.index === 0 && readers.push(record(part.bytes$)), of(part))),
      TWO,
    );
    readers.push(record(parts.values[1].bytes$));
    expect([parts.ending, ...readers.map(({ ending }) => ending)]).toEqual(['complete', 'CLOSED', 'CLOSED']);
    expect(readers[1].error.message).toContain('Return what reads bytes$');
  });

  it('is CLOSED for a sink of its own when the whole is unsubscribed from, and silent inside the result', () => {
    let sink;
    const source = spy(concat(of(bytes('<d>QUJD')), NEVER));
    record(source.pipe(b64Parts(d, ({ bytes$ }) => (sink = record(bytes$)).done))).subscription.unsubscribe();
    expect([sink.text, sink.ending, source.closed]).toEqual(['ABC', 'CLOSED', 1]);

    const errors = [];
    const watched = b64Parts(d, ({ bytes$ }) => bytes$.pipe(tap({ error: (error) => errors.push(error) })));
    record(source.pipe(watched)).subscription.unsubscribe();
    expect(errors).toEqual([]);
  });
});

describe('errors', () => {
  const caught = (selector) =>
    b64Parts(selector, ({ bytes$ }) =>
      bytes$.pipe(
        toArray(),
        map(() => 'whole'),
        catchError((error) => of(`caught ${error.code ?? error}`)),
      ),
    );

  it('of base64 belong to their part alone', async () => {
    const expected = ['caught INVALID_DATA', 'caught INVALID_DATA', 'whole'];
    expect(await outcome('<r><d>QU*</d><d>Q</d><d>QQ</d></r>', caught(d))).toEqual(expected);
    expect(await outcome('{"d":["QU*\\"","Q","QQ"]}', caught({ key: 'd' }))).toEqual(expected);
    expect(await outcome('<r><d>QQ</d><d>*</d><d>QQ</d></r>', wholeParts(d))).toEqual([{ data: 'A' }, 'INVALID_DATA']);
  });

  it('of the document reach the open part, and cannot be caught there', async () => {
    expect(await outcome('<r><d>QQ</d><d>QUJD', caught(d))).toEqual(['whole', 'caught TRUNCATED', 'TRUNCATED']);
    expect(
      await outcome(
        '<r><d>QUJD',
        b64Parts(d, () => EMPTY),
      ),
    ).toEqual(['TRUNCATED']);
    expect(await outcome('<r><d>QUJD</d>', caught({ ...d, fields: { n: '../n' } }))).toEqual(['TRUNCATED']);
    const cutOff$ = concat(
      of(bytes('<r><d>QUJD')),
      throwError(() => 'upstream'),
    );
    expect(record(cutOff$.pipe(caught(d)))).toMatchObject({ values: ['caught upstream'], ending: 'upstream' });
  });

  it('of the source come after the parts before them', async () => {
    const damaged = gzip(TWO);
    damaged[damaged.length - 5] ^= 1;
    const slowly = b64Parts(d, ({ bytes$ }) => sleep(2).then(() => collectBytes(bytes$)));
    expect(await run(pipe(inflateSafe(), slowly), damaged).done).toMatchObject({ text: 'ABCDEF', ending: 'CHECKSUM' });
  });

  it('of the source reach a sink that has stalled', () => {
    const source = new Subject();
    const log = recordHolding(source.pipe(b64Parts(d, content)));
    source.next(bytes('<d>QUJD'));
    source.error('upstream');
    expect([log.text, log.ending]).toEqual(['ABC', 'upstream']);
  });

  it('of the function stop the source and its reader', () => {
    const source = paced(LARGE);
    let reader;
    const failing = b64Parts(d, ({ bytes$ }) => {
      reader = record(bytes$);
      throw new RangeError('no');
    });
    expect([record(source.pipe(failing)).ending, reader.ending, source.closed]).toEqual([
      'RangeError',
      'RangeError',
      1,
    ]);
  });

  it('include a second subscriber, and a source that cannot wait', () => {
    expect(
      run(
        b64Parts(d, ({ bytes$ }) => concat(bytes$, bytes$)),
        TWO,
      ).error.message,
    ).toContain('one subscriber');
    expect(
      runOpen(
        b64Parts({ ...d, maxBufferBytes: 6 }, () => NEVER),
        '<d>',
        'QUJD',
        'QUJD',
      ).ending,
    ).toBe('OVERFLOW');
  });
});

it('may find nothing, and may complete at the root', () => {
  expect(run(wholeParts(d), '<r/>').ending).toBe('NOT_FOUND');
  expect(run(wholeParts({ ...d, required: false }), '<r/>').ending).toBe('complete');
  expect(runOpen(b64Parts(d, content), TWO).ending).toBe('open');
  expect(runOpen(b64Parts({ ...d, completeAtEnd: true }, content), `${TWO}<`)).toMatchObject({
    text: 'ABCDEF',
    ending: 'complete',
  });
});
