import { of, Subject, takeUntil } from 'rxjs';
import { decodeText, parseNdjson, parseSse, splitByEncodedLength, splitLines } from 'rxjs-bytes';
import { checkChunkings, chunkings, hex } from 'rxjs-bytes/testing';
import { describe, expect, it } from 'vitest';
import { bytes, join, record, recordHolding, run, runOpen, utf16 } from '../support/streams.js';

/** The values and the reports in their order, and the ending, which must be the same under every chunking. */
function story(operator, options, input) {
  const [first, ...others] = Array.from(chunkings(bytes(input)), (chunks) => {
    const told = [];
    const onSkip = ({ code, line }) => told.push(`${code} in ${line}`);
    const { ending } = record(of(...chunks).pipe(operator({ ...options, onSkip })), (value) => told.push(value));
    return JSON.stringify([...told, ending]);
  });
  expect(others.filter((other) => other !== first)).toEqual([]);
  return JSON.parse(first);
}

describe('onSkip', () => {
  const x20 = 'x'.repeat(20);

  it.each([
    ['a long line', `a\n${x20}\nb\n`, {}, ['a', 'LIMIT in 2', 'b']],
    ['long lines in CRLF', `${x20}\r\n${x20}\r\n\r\nb`, {}, ['LIMIT in 1', 'LIMIT in 2', '', 'b']],
    ['a long last line', `a\n${x20}`, {}, ['a', 'LIMIT in 2']],
    ['bad bytes', hex('61 0d ff 0a 62 e2 0d0a 63'), {}, ['a', 'INVALID_DATA in 2', 'INVALID_DATA in 3', 'c']],
    ['a long line with bad bytes', join(x20, hex('ff ff'), '\nb'), {}, ['LIMIT in 1', 'b']],
    ['bad bytes in a long line', join(hex('ff'), x20, hex('ff'), '\nb'), {}, ['INVALID_DATA in 1', 'b']],
    ['a cut character', hex('61 0a 62 e282'), {}, ['a', 'TRUNCATED in 2']],
    ['half a pair before the ending', utf16('\ufeff\ud83d\nb'), {}, ['INVALID_DATA in 1', 'b']],
    ['UTF-16 that holds the byte of LF', utf16('\ufeff\udc00\u0100\u0a41\nb', 'be'), {}, ['INVALID_DATA in 1', 'b']],
    ['a lead byte before the ending', hex('95 0a 955c'), { encoding: 'shift_jis' }, ['INVALID_DATA in 1', '表']],
  ])('lets splitLines pass %s', (_, input, options, told) => {
    expect(story(splitLines, { maxLineBytes: 8, ...options }, input)).toEqual([...told, 'complete']);
  });

  it.each([
    ['{"a":1}\nwarning: x\n{"a":2}\n', [{ a: 1 }, 'INVALID_DATA in 2', { a: 2 }]],
    ['null\n{"a":\n0\n[1,', [null, 'INVALID_DATA in 2', 0, 'TRUNCATED in 4']],
  ])('lets parseNdjson go on in %j', (input, told) => {
    expect(story(parseNdjson, {}, input)).toEqual([...told, 'complete']);
  });

  it('skips in strings', () => {
    const lines = [];
    const operator = splitLines({ maxLineBytes: 4, onSkip: ({ line }) => lines.push(line) });
    expect([record(of('a\n€', '€\r', '\nb').pipe(operator)).values, lines]).toEqual([['a', 'b'], [2]]);
  });

  it('reports an endless line as soon as it is too long, and once', () => {
    const errors = [];
    const log = runOpen(splitLines({ maxLineBytes: 8, onSkip: (error) => errors.push(error) }), x20, x20, x20);
    expect([log.ending, errors]).toMatchObject(['open', [{ code: 'LIMIT', limit: 8, operator: 'splitLines' }]]);
  });

  it('counts offsets from the start of the input after a skip', () => {
    const offsets = [];
    run(splitLines({ onSkip: ({ offset }) => offsets.push(offset) }), hex('efbbbf ff 0a 61'), hex('61 ff 0a'));
    expect(offsets).toEqual([3, 7]);
  });

  it.each([
    ['UTF-16 with no mark', utf16('abc\ndef\n')],
    ['UTF-32', hex('fffe0000 61000000 0a000000')],
  ])('does not skip its way through %s', (_, input) => {
    expect(story(splitLines, {}, input)).toEqual(['INVALID_DATA']);
  });

  it('fails with what the callback throws', () => {
    const onSkip = (error) => {
      throw error;
    };
    expect(run(parseNdjson({ onSkip }), '1\nx\n2\n')).toMatchObject({ values: [1], error: { line: 2 } });
  });

  it.each([bytes('x\nx\nx\n'), hex('ff0a ff0a ff0a')])('reports nothing after an unsubscribe', (input) => {
    const skipped$ = new Subject();
    let reports = 0;
    record(of(input).pipe(parseNdjson({ onSkip: () => skipped$.next(++reports) }), takeUntil(skipped$)));
    expect(reports).toBe(1);
  });

  it('waits on a hold as a line does', () => {
    const lines = [];
    const log = recordHolding(of('1\nx\n2\n').pipe(parseNdjson({ onSkip: ({ line }) => lines.push(line) })));
    expect([log.values, lines]).toEqual([[1], []]);
    log.release();
    expect([log.values, lines]).toEqual([[1, 2], [2]]);
  });

  it('must be a function', () => expect(() => splitLines({ onSkip: true })).toThrow(/splitLines: onSkip/));
});

describe('bom: false', () => {
  const lenient = { encoding: 'utf-8', fatal: false, bom: false };
  const noisy = (rest) => join(hex('fffe'), rest);

  it.each([
    ['decodeText', decodeText(lenient), noisy('x'), ['\ufffd\ufffdx']],
    ['splitLines', splitLines(lenient), noisy('x\r\nready\r\n'), ['\ufffd\ufffdx', 'ready']],
    ['parseNdjson', parseNdjson({ bom: false, onSkip: () => {} }), noisy('\n1\n'), [1]],
    ['parseSse', parseSse(lenient), noisy('\ndata: a\n\n'), [{ data: 'a' }]],
    ['a code page', decodeText({ encoding: 'latin1', bom: false }), hex('efbbbf'), ['ï»¿']],
    ['UTF-16 of the other order', decodeText({ encoding: 'utf-16le', bom: false }), hex('feff 6100'), ['\ufffea']],
    ['text with NULs', decodeText({ bom: false }), utf16('abc'), ['a\0b\0c\0']],
    ['text with its own mark', decodeText({ bom: false }), bytes('\ufeffa'), ['a']],
  ])('keeps the encoding of %s', async (name, operator, input, values) => {
    expect(await checkChunkings(input, operator, { frames: /^(split|parse)/.test(name) })).toEqual({ values });
  });

  it('keeps the encoding of splitByEncodedLength', () => {
    const { values } = run(splitByEncodedLength(3, { encoding: 'latin1', bom: false }), noisy('ab'));
    expect(values).toEqual([hex('fffe61'), hex('62')]);
  });
});

describe('parseSse', () => {
  const read = (input, options?) => checkChunkings(input, parseSse(options), { frames: true });

  it.each([
    ['{"error":{"message":"quota"}}\n\n', '{\\"error\\":{\\"message\\":\\"quota\\"}}'],
    ['{\r\n  "data": null\r\n}', '{ \\"data\\": null }'],
    ['<style>\n:root {}\n</style>\n<h1>502</h1>\n\n', '<h1>502</h1>'],
    ['database is down\x1b', 'database is down\\x1b'],
    [`${'x'.repeat(300)}\n`, `"${'x'.repeat(200)}..."`],
  ])('quotes the error page %#, whatever the options', async (page, excerpt) => {
    for (const options of [{}, { allowTruncated: true }, { remainder: 'emit' }]) {
      const { error } = run(parseSse(options), page);
      expect(error).toMatchObject({ code: 'INVALID_DATA', message: expect.stringContaining(excerpt) });
    }
    expect((await read(page)).error.message).toContain(excerpt);
  });

  it.each(['', '\n\n', ': ping\n', 'retry: 5\n', 'id: 1\n\n', 'noise\n\n: ping\n\n'])(
    'takes %j for a stream with no events',
    (input) => expect(run(parseSse(), input)).toMatchObject({ values: [], ending: 'complete' }),
  );

  it.each([
    ['data: a\n\ndata: stop\n', { remainder: 'emit' }, ['a', 'stop'], undefined],
    ['data: a\n\ndata: stop', { remainder: 'emit' }, ['a', 'stop'], undefined],
    ['data: a\n\nevent: b\n', { remainder: 'emit' }, ['a'], undefined],
    ['data: a\n\ndata: stop\n', { remainder: 'drop' }, ['a'], undefined],
    ['data: a\n\ndata: stop\n', {}, ['a'], 'TRUNCATED'],
    ['dat', {}, [], 'TRUNCATED'],
    ['dat', { allowTruncated: true }, [], undefined],
    [join('data: ok\n\ndata: ', hex('e282')), { allowTruncated: true }, ['ok'], undefined],
    [join('data: ok\n\ndata: ', hex('e282')), { remainder: 'emit' }, ['ok'], 'TRUNCATED'],
    [join('data: ok\n\ndata: ', hex('e282')), { remainder: 'emit', allowTruncated: true }, ['ok'], undefined],
    [join('data: ok\n\ndata: ', hex('ff')), { allowTruncated: true }, ['ok'], 'INVALID_DATA'],
  ])('ends input %# with %j', async (input, options, data, code) => {
    const { values, error } = await read(input, options);
    expect([values.map((event) => event.data), error?.code]).toEqual([data, code]);
  });

  it('reads the encoding that its error advises', () => {
    const input = join('data: caf', hex('e9'), '\n\n');
    expect(run(parseSse(), input).error.message).toContain('Set encoding');
    expect(run(parseSse({ encoding: 'windows-1252' }), input).values).toEqual([{ data: 'café' }]);
  });

  it('tells the last event ID, and puts it on no other event', () => {
    const ids = [];
    const input = 'id: 2\n\ndata: x\n\nid: a\0\ndata: y\n\nid\n\nid: 3\ndata: cut';
    const { values } = run(parseSse({ onLastEventId: (id) => ids.push(id), allowTruncated: true }), input);
    expect([values, ids]).toStrictEqual([
      [{ data: 'x' }, { data: 'y' }],
      ['2', ''],
    ]);
  });

  it('tells no ID ahead of an event that is held back', () => {
    const ids = [];
    const operator = parseSse({ onLastEventId: (id) => ids.push(id), remainder: 'emit' });
    const log = recordHolding(of('id: 1\ndata: a\n\nid: 2\ndata: b\n\nid: 3\ndata: c').pipe(operator));
    for (const told of ['1', '12', '123']) {
      expect([ids.join(''), log.values.length]).toEqual([told, told.length]);
      log.release();
    }
  });

  it.each([{ remainder: 'keep' }, { onLastEventId: 'id' }])('refuses %j', (options) => {
    expect(() => parseSse(options)).toThrow(`parseSse: ${Object.keys(options)[0]}`);
  });
});
