import { isAscii } from 'node:buffer';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { PassThrough, Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { createGunzip, gunzipSync, gzipSync } from 'node:zlib';
import { Base64Decode } from 'base64-stream';
import frameStream from 'frame-stream';
import { pipe } from 'rxjs';
import * as lib from 'rxjs-bytes';
import { fromInputStream, toInputStream } from 'rxjs-bytes/node';
import split2 from 'split2';
import { oursOnArray } from './compare.js';
import { binary, chunksOf, logText, MiB } from './data.js';

function readableOf(chunks) {
  let next = 0;
  return new Readable({
    read() {
      this.push(chunks[next++] ?? null);
    },
  });
}

const drain = (stream, each) => finished(stream.on('data', each));

// We and the stream peers read from the same kind of Node stream.
const ours = (chunks, operator) => (each) => fromInputStream(readableOf(chunks)).pipe(operator).forEach(each);
const streams =
  (chunks, ...makers) =>
  (each) =>
    drain(
      makers.reduce((stream, make) => stream.pipe(make()), readableOf(chunks)),
      each,
    );

const base64 = (size) => Buffer.from(binary(size)).toString('base64');
const inLines = (text) => text.replace(/.{76}/g, '$&\r\n');
const inXml = (text) => Buffer.from(`<?xml version="1.0"?><Doc>${text}</Doc>`);
const base64Stream = () => new Base64Decode();

function inflateJob(cut, peer) {
  const packed = gzipSync(logText(32 * MiB));
  const chunks = cut(packed);
  return { ours: ours(chunks, lib.inflateSafe()), peers: [peer(chunks, packed)] };
}

// base64-stream cannot skip XML, so it gets the bare base64.
function base64Job(cut, text) {
  return { ours: ours(cut(inXml(text)), lib.b64Between()), peers: [streams(cut(Buffer.from(text)), base64Stream)] };
}

function linesJob(cut, text) {
  const chunks = cut(Buffer.from(text));
  const readline = (each) =>
    once(createInterface({ input: readableOf(chunks), crlfDelay: Infinity }).on('line', each), 'close');
  return { ours: ours(chunks, lib.splitLines()), peers: [streams(chunks, split2), readline], framed: true };
}

function scanJob(cut, operator, passes) {
  const chunks = cut(Buffer.from(logText(32 * MiB)));
  const loop = (each) => {
    for (const chunk of chunks) if (passes(chunk)) each(chunk);
  };
  return { ours: oursOnArray(chunks, operator), peers: [loop], repeat: 10 };
}

function piecesJob(size) {
  const text = logText(8 * MiB, ['größe', '€', '日本語', '😀']);
  const encoder = new TextEncoder();
  const scratch = new Uint8Array(size);
  const loop = (each) => {
    for (let at = 0; at < text.length;)
      each(text.slice(at, (at += encoder.encodeInto(text.slice(at, at + size), scratch).read)));
  };
  return { ours: oursOnArray([text], lib.splitByEncodedLength(size)), peers: [loop], framed: true };
}

/** Each job: its name, its peer, the ratio to reach at 64 KiB, and a function of the chunk size that sets it up. */
export const nodeJobs = [
  [
    'gzipped XML to decoded bytes',
    'createGunzip() into base64-stream',
    1.5,
    (cut) => {
      const text = inLines(base64(18 * MiB));
      return {
        ours: ours(cut(gzipSync(inXml(text))), pipe(lib.inflateSafe(), lib.b64Between())),
        peers: [streams(cut(gzipSync(text)), createGunzip, base64Stream)],
      };
    },
  ],
  ['inflateSafe, text', 'createGunzip()', 2, (cut) => inflateJob(cut, (chunks) => streams(chunks, createGunzip))],
  [
    'inflateSafe, text',
    'createGunzip(), 256 KiB chunks',
    1,
    (cut) => inflateJob(cut, (chunks) => streams(chunks, () => createGunzip({ chunkSize: MiB / 4 }))),
  ],
  [
    'inflateSafe, text',
    'gunzipSync of the whole',
    undefined,
    (cut) => inflateJob(cut, (_, packed) => (each) => each(gunzipSync(packed))),
  ],
  ['b64Between, one line', 'base64-stream', 3, (cut) => base64Job(cut, base64(24 * MiB))],
  ['b64Between, 76-column CRLF', 'base64-stream', 2, (cut) => base64Job(cut, inLines(base64(24 * MiB)))],
  ['splitLines, ASCII', 'faster of split2 and readline', 2.5, (cut) => linesJob(cut, logText(32 * MiB))],
  [
    'splitLines, mixed scripts',
    'faster of split2 and readline',
    2.5,
    (cut) => linesJob(cut, logText(16 * MiB, ['größe', '日本語'])),
  ],
  [
    'splitLengthPrefixed, 100-byte frames',
    'frame-stream',
    5,
    (cut) => {
      const wire = Buffer.from(binary(104 * 200_000));
      for (let at = 0; at < wire.length; at += 104) wire.writeUInt32BE(100, at);
      const chunks = cut(wire);
      return {
        ours: ours(chunks, lib.splitLengthPrefixed()),
        peers: [streams(chunks, frameStream.decode)],
        framed: true,
      };
    },
  ],
  ['untilNul', 'loop of Buffer#indexOf', 0.5, (cut) => scanJob(cut, lib.untilNul(), (chunk) => chunk.indexOf(0) < 0)],
  ['takeWhileAscii()', 'loop of isAscii', 0.5, (cut) => scanJob(cut, lib.takeWhileAscii(), isAscii)],
  ['splitByEncodedLength, strings', 'loop of encodeInto', 0.8, (_, size) => piecesJob(size)],
  [
    'fromInputStream into toInputStream',
    'PassThrough',
    0.9,
    (cut, size) => {
      const chunks = cut(Buffer.from(binary(32 * MiB)));
      return {
        ours: (each) => drain(toInputStream(fromInputStream(readableOf(chunks))), each),
        peers: [streams(chunks, () => new PassThrough())],
        repeat: Math.ceil(size / 1024),
      };
    },
  ],
].map(([name, peer, target, setUp]) => ({
  name,
  peer,
  target,
  setUp: (size) => setUp((input) => chunksOf(input, size), size),
}));
