import { once } from 'node:events';
import { createInterface } from 'node:readline';
import * as lib from 'rxjs-bytes';
import { fromInputStream } from 'rxjs-bytes/node';
import { binary, logText, MiB } from '../data.js';
import { jobs, ours, readableOf } from '../runners.js';

function frames() {
  const wire = Buffer.from(binary(104 * 100_000));
  for (let at = 0; at < wire.length; at += 104) wire.writeUInt32BE(100, at);
  return wire;
}

/** Pull parsing with Node alone: gives a function that reads `count` bytes, or `null` at the end. */
function readerOf(stream) {
  const ended = once(stream, 'end');
  return async (count) => {
    for (;;) {
      const bytes = stream.read(count);
      if (bytes || stream.readableEnded) return bytes;
      await Promise.race([once(stream, 'readable'), ended]);
    }
  };
}

function framesJob(cut) {
  const chunks = cut(frames());
  return {
    async ours(each) {
      const reader = new lib.ByteReader(fromInputStream(readableOf(chunks)));
      while (!(await reader.atEnd())) each(await reader.readFully(await reader.readUint32()));
    },
    peers: [
      async (each) => {
        const read = readerOf(readableOf(chunks));
        for (let header; (header = await read(4));) each(await read(header.readUInt32BE()));
      },
    ],
    framed: true,
  };
}

function linesJob(cut) {
  const chunks = cut(Buffer.from(logText(8 * MiB)));
  return {
    async ours(each) {
      const reader = new lib.ByteReader(fromInputStream(readableOf(chunks)));
      while (!(await reader.atEnd())) each(await reader.readUntil('\n'));
    },
    peers: [
      async (each) => {
        for await (const line of createInterface({ input: readableOf(chunks), crlfDelay: Infinity })) each(line);
      },
    ],
    framed: true,
  };
}

function generatorJob(cut) {
  const chunks = cut(frames());
  async function* parse(reader) {
    while (!(await reader.atEnd())) yield await reader.readFully(await reader.readUint32());
  }
  async function* parseStream(stream) {
    const read = readerOf(stream);
    for (let header; (header = await read(4));) yield await read(header.readUInt32BE());
  }
  return {
    ours: ours(chunks, lib.readWith(parse)),
    peers: [
      async (each) => {
        for await (const frame of parseStream(readableOf(chunks))) each(frame);
      },
    ],
    framed: true,
  };
}

export default jobs([
  ['ByteReader, 100-byte frames', 'awaited Readable#read(n)', 1, framesJob],
  ['ByteReader, lines', 'for await over readline', 1, linesJob],
  ['readWith, 100-byte frames', 'an async generator over Readable#read(n)', 1, generatorJob],
]);
