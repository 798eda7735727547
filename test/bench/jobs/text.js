import { once } from 'node:events';
import { createInterface } from 'node:readline';
import * as lib from 'rxjs-bytes';
import split2 from 'split2';
import { oursOnArray } from '../compare.js';
import { logText, MiB } from '../data.js';
import { jobs, ours, readableOf, streams } from '../runners.js';

function linesJob(cut, text) {
  const chunks = cut(Buffer.from(text));
  const readline = (each) =>
    once(createInterface({ input: readableOf(chunks), crlfDelay: Infinity }).on('line', each), 'close');
  return { ours: ours(chunks, lib.splitLines()), peers: [streams(chunks, split2), readline], framed: true };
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

export default jobs([
  ['splitLines, ASCII', 'faster of split2 and readline', 2.5, (cut) => linesJob(cut, logText(32 * MiB))],
  [
    'splitLines, mixed scripts',
    'faster of split2 and readline',
    2.5,
    (cut) => linesJob(cut, logText(16 * MiB, ['größe', '日本語'])),
  ],
  ['splitByEncodedLength, strings', 'loop of encodeInto', 0.8, (_, size) => piecesJob(size)],
]);
