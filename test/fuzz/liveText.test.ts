import assert from 'node:assert/strict';
import { createParser } from 'eventsource-parser';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { from, tap } from 'rxjs';
import { record } from '../support/streams.js';
import { native, runEverywhere } from './bothPlatforms.js';
import { cut, damage, edits, oneOfBytes, property, sizes } from './property.js';

const textOf = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 40, size: 'max' });
const ENDINGS = ['\n', '\n', '\r', '\r\n'];

/** Runs an operator everywhere, and gives its values with what its callbacks were told, in their order. */
function story(make, input, chunkSizes) {
  let told;
  const operator = (lib) => {
    told = [];
    const inner = make(lib, (report) => told.push(report));
    return (source$) =>
      source$.pipe(
        inner,
        tap((value) => told.push(value)),
      );
  };
  return runEverywhere(operator, input, chunkSizes, () => told);
}

/** Cuts the bytes into lines before anything is decoded. */
function rawLines(input, encoding) {
  const width = encoding.startsWith('utf-16') ? 2 : 1;
  const [feed, carriage] = ['\n', '\r'].map((ending) => iconv.encode(ending, encoding));
  const isAt = (ending, at) => ending.equals(input.subarray(at, at + width));
  const lines = [];
  let start = 0;
  for (let at = 0; at < input.length; at += width) {
    if (!isAt(feed, at) && !isAt(carriage, at)) continue;
    lines.push(input.subarray(start, at));
    if (isAt(carriage, at) && isAt(feed, at + width)) at += width;
    start = at + width;
  }
  return start < input.length ? [...lines, input.subarray(start)] : lines;
}

/** What `read` makes of each line, or the line's number if that throws or the line is too long. */
function lineByLine(input, encoding, limit, read) {
  return rawLines(input, encoding).flatMap((bytes, i) => {
    try {
      const line = new TextDecoder(encoding, { fatal: true, ignoreBOM: true }).decode(bytes);
      assert.ok(Buffer.byteLength(line) <= limit);
      return read(line);
    } catch {
      return [{ skipped: i + 1 }];
    }
  });
}

const lines = textOf('1', '1', '[2]', '"é"', ' ', 'x'.repeat(70), '😀', '\u0a0d', ...ENDINGS, ...ENDINGS);
const faults = edits(5, oneOfBytes('\xff\xfe\xe2\x80\xd8\xdc\n\r\0'));

property(
  'onSkip leaves out exactly the lines that are bad when read alone',
  [lines, fc.constantFrom('utf-8', 'utf-16le', 'utf-16be'), faults, fc.constantFrom(1, 6, 75, 1000), sizes],
  (original, encoding, changes, maxLineBytes, chunkSizes) => {
    const input = damage(iconv.encode(original, encoding), changes);
    fc.pre(!iconv.encode('\ufeff', encoding).equals(input.subarray(0, 2)));
    const parse = (line) => (line.trim() === '' ? [] : [JSON.parse(line.trim())]);
    for (const [name, read] of Object.entries({ splitLines: (line) => [line], parseNdjson: parse })) {
      const make = (lib, tell) =>
        lib[name]({ encoding, bom: false, maxLineBytes, onSkip: ({ line }) => tell({ skipped: line }) });
      const output = lineByLine(input, encoding, maxLineBytes, read);
      assert.deepEqual(story(make, input, chunkSizes), { output, ending: 'complete' });
    }
  },
);

property(
  'onSkip reports the same errors under every chunking, in any encoding',
  [
    textOf('a', '0', '表', 'あ', ...ENDINGS),
    fc.constantFrom('utf-8', 'utf-16le', 'shift_jis', 'euc-jp', 'gb18030', 'big5', 'euc-kr', 'windows-1253'),
    edits(4),
    sizes,
  ],
  (original, encoding, changes, chunkSizes) => {
    const input = damage(iconv.encode(original, encoding), changes);
    const [whole, chunked] = [[input], cut(input, chunkSizes)].map((chunks) => {
      const told = [];
      const operator = native.splitLines({ encoding, maxLineBytes: 12, onSkip: (error) => told.push(error.message) });
      const { ending } = record(from(chunks).pipe(operator), (line) => told.push([line]));
      return [told, ending];
    });
    assert.deepEqual(chunked, whole);
  },
);

const sseLine = fc.tuple(
  fc.constantFrom('', '', '', 'data', 'data', 'event', 'id', 'retry', ':', 'dat', 'ids', ' data', 'Data'),
  fc.constantFrom('', '', ':', ': ', ':  '),
  fc.constantFrom('', '', '7', 'é€😀', 'a:b', '\0'),
  fc.constantFrom(...ENDINGS),
);
const eventStream = fc
  .array(fc.oneof(sseLine, fc.constant(['\n'])), { maxLength: 20, size: 'max' })
  .map((parts) => `:\n${parts.flat().join('')}`);

/** What eventsource-parser makes of whole lines. It tells no ID without data, so each block is also given some. */
function referenceEvents(wholeLines) {
  const told = [];
  const onEvent = (event) => told.push(JSON.parse(JSON.stringify(event)));
  const events = createParser({ onEvent, onRetry: (retry) => told.push({ retry }) });
  const ids = createParser({ onEvent: ({ id }) => id === undefined || told.push({ lastId: id }) });
  for (const line of wholeLines) {
    ids.feed(line === '' ? 'data\n\n' : `${line}\n`);
    events.feed(`${line}\n`);
  }
  return told;
}

property(
  'parseSse reads as eventsource-parser does, wherever the input ends',
  [eventStream, fc.nat(12), fc.constantFrom('emit', 'drop', 'error'), sizes],
  (original, missing, remainder, chunkSizes) => {
    const text = [...original].slice(0, Math.max([...original].length - missing, 2)).join('');
    const wholeLines = text.split(/\r\n|\r|\n/);
    const rest = wholeLines.pop();
    const lastBlock = [...wholeLines.slice(wholeLines.lastIndexOf('') + 1), rest];
    const isCut = lastBlock.some((line) => !/^(:|retry(:|$)|$)/.test(line));
    if (remainder === 'emit') wholeLines.push(rest.startsWith('retry') ? ':' : rest, '');

    const make = (lib, tell) =>
      lib.parseSse({ remainder, onRetry: (retry) => tell({ retry }), onLastEventId: (lastId) => tell({ lastId }) });
    assert.deepEqual(story(make, Buffer.from(text), chunkSizes), {
      output: referenceEvents(wholeLines),
      ending: isCut && remainder === 'error' ? 'TRUNCATED' : 'complete',
    });
  },
);

property('maxEventBytes is exact to the byte', [eventStream, sizes], (original, chunkSizes) => {
  let size = 0;
  let largest = 0;
  for (const line of original.split(/\r\n|\r|\n/)) {
    if (!/^(:|retry(:|$))/.test(line)) size = line === '' ? 0 : size + Buffer.byteLength(line);
    largest = Math.max(largest, size, Buffer.byteLength(line));
  }
  fc.pre(largest > 1);
  const endingAt = (maxEventBytes) =>
    story((lib) => lib.parseSse({ maxEventBytes, allowTruncated: true }), Buffer.from(original), chunkSizes).ending;
  assert.deepEqual([endingAt(largest), endingAt(largest - 1)], ['complete', 'LIMIT']);
});

property(
  'allowTruncated gives the whole events of a stream that is cut at any byte',
  [eventStream, fc.nat(300), sizes],
  (original, length, chunkSizes) => {
    const input = Buffer.from(original).subarray(0, length);
    const wholeLines = String(input)
      .split(/\r\n|\r|\n/)
      .slice(0, -1);
    assert.deepEqual(
      story((lib) => lib.parseSse({ allowTruncated: true }), input, chunkSizes),
      {
        output: referenceEvents(wholeLines).filter((told) => 'data' in told),
        ending: 'complete',
      },
    );
  },
);
