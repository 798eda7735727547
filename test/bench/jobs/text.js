import { isUtf8 } from 'node:buffer';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { createParser } from 'eventsource-parser';
import iconv from 'iconv-lite';
import ndjson from 'ndjson';
import { from, map } from 'rxjs';
import * as lib from 'rxjs-bytes';
import split2 from 'split2';
import { oursOnArray } from '../compare.js';
import { logText, MiB } from '../data.js';
import { drain, jobs, ours, readableOf, streams } from '../runners.js';

const MIXED = ['größe', '日本語'];
const WESTERN = ['größe', 'café', '€'];
const JAPANESE = ['日本語', 'ありがとう', '表示'];

const logLines = (size, extraWords) => logText(size, extraWords).trimEnd().split('\n');
/** The runner that gives one string of each value, for the comparison of outputs. */
const picking = (pick) => (run) => (each) => run((value) => each(pick(value)));

/** Indented lines of about 35 bytes, some of them blank or one brace. One in fifty ends in CRLF. */
function sourceCode(size) {
  const code = (line, i) => (i % 9 === 0 ? '' : '  '.repeat(i % 4) + (i % 7 === 0 ? '}' : line.slice(29)));
  return logLines(size * 2)
    .map((line, i) => code(line, i) + (i % 50 === 1 ? '\r\n' : '\n'))
    .join('');
}

function linesJob(cut, text) {
  const chunks = cut(Buffer.from(text));
  const readline = (each) =>
    once(createInterface({ input: readableOf(chunks), crlfDelay: Infinity }).on('line', each), 'close');
  return { ours: ours(chunks, lib.splitLines()), peers: [streams(chunks, split2), readline], framed: true };
}

function ndjsonJob(cut) {
  const rows = logLines(6 * MiB).map((line, id) => ({ id, time: line.slice(0, 24), ok: true, text: line.slice(25) }));
  const chunks = cut(Buffer.from(rows.map((row) => `${JSON.stringify(row)}\n`).join('')));
  const texts = picking((row) => row.text);
  return { ours: texts(ours(chunks, lib.parseNdjson())), peers: [texts(streams(chunks, ndjson.parse))], framed: true };
}

function sseJob(cut, eventOf) {
  const chunks = cut(
    Buffer.from(
      logLines(16 * MiB)
        .map(eventOf)
        .join(''),
    ),
  );
  const peer = (onEvent) => {
    const decoder = new TextDecoder();
    const parser = createParser({ onEvent });
    return drain(readableOf(chunks), (chunk) => parser.feed(decoder.decode(chunk, { stream: true })));
  };
  const data = picking((event) => event.data);
  return { ours: data(ours(chunks, lib.parseSse())), peers: [data(peer)], framed: true };
}

function decodeJob(cut, encoding, extraWords) {
  const bytes = iconv.encode(logText(8 * MiB, extraWords), encoding);
  const chunks = cut(Buffer.concat([bytes, bytes, bytes, bytes]));
  const textDecoder = (each) => {
    const decoder = new TextDecoder(encoding, { fatal: true });
    return drain(readableOf(chunks), (chunk) => each(decoder.decode(chunk, { stream: true })));
  };
  const other = Buffer.isEncoding(encoding)
    ? (each) => drain(readableOf(chunks).setEncoding(encoding), each)
    : streams(chunks, () => iconv.decodeStream(encoding));
  return { ours: ours(chunks, lib.decodeText({ encoding })), peers: [textDecoder, other] };
}

function encodeJob(strings, encoding) {
  const encode = Buffer.isEncoding(encoding)
    ? (text) => Buffer.from(text, encoding)
    : (text) => iconv.encode(text, encoding);
  const peer = (each) => from(strings).pipe(map(encode)).forEach(each);
  return { ours: oursOnArray(strings, lib.encodeText({ encoding })), peers: [peer], framed: true };
}

const shortStrings = () => Array.from({ length: 200_000 }, (_, i) => `${i},item ${i % 977},${i % 89}.50\n`);

function longStrings(size, extraWords) {
  const text = logText(8 * MiB, extraWords);
  return Array.from({ length: text.length / size }, (_, i) => text.slice(i * size, (i + 1) * size));
}

/** `adjust` moves the end of a piece that fits back to where it may be cut. */
function piecesJob(size, boundary, adjust = (text, start, end) => end) {
  const text = logText(8 * MiB, ['größe', '€', '日本語', '😀']);
  const encoder = new TextEncoder();
  const scratch = new Uint8Array(size);
  const loop = (each) => {
    for (let at = 0; at < text.length;) {
      const end = at + encoder.encodeInto(text.slice(at, at + size), scratch).read;
      each(text.slice(at, (at = end < text.length ? adjust(text, at, end) : end)));
    }
  };
  return { ours: oursOnArray([text], lib.splitByEncodedLength(size, { boundary })), peers: [loop], framed: true };
}

const segmenter = new Intl.Segmenter();
const toGrapheme = (text, start, end) =>
  start + segmenter.segment(text.slice(start, end + 2)).containing(end - start).index;
const toWord = (text, start, end) => Math.max(text.lastIndexOf(' ', end - 1), text.lastIndexOf('\n', end - 1)) + 1;

function bytePiecesJob(size) {
  const bytes = Buffer.from(logText(8 * MiB, ['größe', '€', '日本語', '😀']).repeat(8));
  const loop = (each) => {
    for (let at = 0; at < bytes.length;) {
      let end = Math.min(at + size, bytes.length);
      while (bytes[end] >> 6 === 2) end--;
      const piece = bytes.subarray(at, (at = end));
      if (!isUtf8(piece)) throw new Error('not UTF-8');
      each(piece);
    }
  };
  return { ours: oursOnArray([bytes], lib.splitByEncodedLength(size)), peers: [loop], framed: true };
}

const LINE_READERS = 'faster of split2 and readline';
const SSE_PARSER = 'eventsource-parser with TextDecoder';
const NODE_DECODERS = 'faster of TextDecoder and setEncoding';
const OTHER_DECODERS = 'faster of TextDecoder and iconv-lite';
const token = (line) => `data: {"text":"${line.slice(-12)}"}\n\n`;
const namedEvent = (line, id) => `id: ${id}\nevent: log\ndata: ${line}\n\n`;

export default jobs([
  ['splitLines, ASCII', LINE_READERS, 2.5, (cut) => linesJob(cut, logText(32 * MiB))],
  ['splitLines, mixed scripts', LINE_READERS, 2.5, (cut) => linesJob(cut, logText(16 * MiB, MIXED))],
  ['splitLines, source code in LF and CRLF', LINE_READERS, 2.5, (cut) => linesJob(cut, sourceCode(12 * MiB))],
  ['parseNdjson', 'ndjson', 1.3, ndjsonJob],
  ['parseSse, short events', SSE_PARSER, 0.9, (cut) => sseJob(cut, token)],
  ['parseSse, events with a type and an ID', SSE_PARSER, 0.9, (cut) => sseJob(cut, namedEvent)],
  ['decodeText, ASCII', NODE_DECODERS, 1, (cut) => decodeJob(cut, 'utf-8')],
  ['decodeText, mixed scripts', NODE_DECODERS, 1, (cut) => decodeJob(cut, 'utf-8', MIXED)],
  ['decodeText, UTF-16', NODE_DECODERS, 1, (cut) => decodeJob(cut, 'utf-16le', MIXED)],
  ['decodeText, windows-1252', OTHER_DECODERS, 1, (cut) => decodeJob(cut, 'windows-1252', WESTERN)],
  ['decodeText, Shift_JIS', OTHER_DECODERS, 1, (cut) => decodeJob(cut, 'shift_jis', JAPANESE)],
  ['encodeText, short strings', 'map of Buffer.from', 1, () => encodeJob(shortStrings(), 'utf-8')],
  ['encodeText, mixed scripts', 'map of Buffer.from', 1, (_, size) => encodeJob(longStrings(size, MIXED), 'utf-8')],
  ['encodeText, UTF-16', 'map of Buffer.from', 1, (_, size) => encodeJob(longStrings(size, MIXED), 'utf-16le')],
  [
    'encodeText, windows-1252',
    'map of iconv-lite',
    1,
    (_, size) => encodeJob(longStrings(size, WESTERN), 'windows-1252'),
  ],
  ['splitByEncodedLength, strings', 'loop of encodeInto', 0.8, (_, size) => piecesJob(size)],
  [
    'splitByEncodedLength, graphemes',
    'the same with Intl.Segmenter',
    1,
    (_, size) => piecesJob(size, 'grapheme', toGrapheme),
  ],
  ['splitByEncodedLength, words', 'the same with lastIndexOf', 1, (_, size) => piecesJob(size, 'word', toWord)],
  ['splitByEncodedLength, bytes', 'loop of subarray and isUtf8', 1, (_, size) => bytePiecesJob(size)],
]);
