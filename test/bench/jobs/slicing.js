import { isAscii } from 'node:buffer';
import * as lib from 'rxjs-bytes';
import { oursOnArray } from '../compare.js';
import { logText, MiB } from '../data.js';
import { jobs } from '../runners.js';

function scanJob(cut, operator, passes) {
  const chunks = cut(Buffer.from(logText(32 * MiB)));
  const loop = (each) => {
    for (const chunk of chunks) if (passes(chunk)) each(chunk);
  };
  return { ours: oursOnArray(chunks, operator), peers: [loop], repeat: 10 };
}

export default jobs([
  ['untilNul', 'loop of Buffer#indexOf', 0.5, (cut) => scanJob(cut, lib.untilNul(), (chunk) => chunk.indexOf(0) < 0)],
  ['takeWhileAscii()', 'loop of isAscii', 0.5, (cut) => scanJob(cut, lib.takeWhileAscii(), isAscii)],
]);
