import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { from } from 'rxjs';
import * as lib from 'rxjs-bytes';
import { binary, logText, MiB } from '../data.js';
import { jobs, readableOf } from '../runners.js';

let shared;
const inputOf = (size) => (shared ??= binary(16 * MiB)).subarray(0, size < 65_536 ? 4 * MiB : undefined);
const writableOf = (each) => new WritableStream({ write: (chunk) => void each(chunk) });

function streamOf(chunks) {
  let next = 0;
  return new ReadableStream({
    pull: (controller) => (next < chunks.length ? controller.enqueue(chunks[next++]) : controller.close()),
  });
}

async function readAll(stream, each) {
  const reader = stream.getReader();
  for (let step; !(step = await reader.read()).done;) each(step.value);
}

/** Both sides get the same chunks: we as an Observable, and the peer as a web stream. */
const job =
  (run, runPeer, { input = inputOf, repeat = 32 } = {}) =>
  (cut, chunkSize) => {
    const bytes = input(chunkSize);
    const chunks = cut(bytes);
    const open = () => streamOf(chunks);
    return {
      ours: (each) => run(lib.fromBytes(bytes, { chunkSize }), each, open),
      peers: [(each) => runPeer(open(), each)],
      repeat: chunkSize < 65_536 ? Math.ceil(repeat / 16) : repeat,
    };
  };

const throughJob = (create, options) =>
  job(
    (source$, each) => source$.pipe(lib.throughWeb(create)).forEach(each),
    (stream, each) => readAll(stream.pipeThrough(create()), each),
    options,
  );

function blobJob(cut, size) {
  const blob = new Blob(cut(inputOf(size)));
  return { ours: (each) => lib.fromBlob(blob).forEach(each), peers: [(each) => from(blob.stream()).forEach(each)] };
}

const contentOf = async (blob) => new Uint8Array(await (await blob).arrayBuffer());

function serve(handler) {
  const server = createServer(handler).listen(0, '127.0.0.1').unref();
  server.on('connection', (socket) => socket.unref());
  return once(server, 'listening').then(() => `http://127.0.0.1:${server.address().port}`);
}

function downloadJob(cut, size) {
  const chunks = cut(inputOf(size));
  const url = serve((_, response) => readableOf(chunks).pipe(response));
  return {
    ours: async (each) => lib.fromFetchBytes(await url).forEach(each),
    peers: [async (each) => readAll((await fetch(await url)).body, each)],
  };
}

/** The output is what the server got. */
function uploadJob(cut, size) {
  let received;
  const url = serve(async (request, response) => response.end(void (received = await buffer(request))));
  const init = { method: 'POST', redirect: 'error' };
  return job(
    async (body, each) => {
      await lib.collectBytes(lib.fromFetchBytes(await url, { ...init, body }));
      each(received);
    },
    async (body, each) => {
      await (await fetch(await url, { ...init, body, duplex: 'half' })).arrayBuffer();
      each(received);
    },
    { repeat: 1 },
  )(cut, size);
}

export default jobs([
  [
    'fromReadableStream',
    "RxJS's from",
    1,
    job(
      (_, each, open) => lib.fromReadableStream(open).forEach(each),
      (stream, each) => from(stream).forEach(each),
    ),
  ],
  [
    'toReadableStream',
    'a ReadableStream with its own pull',
    0.9,
    job((source$, each) => readAll(lib.toReadableStream(source$), each), readAll),
  ],
  [
    'toWritableStream',
    'pipeTo',
    1,
    job(
      (source$, each) => lib.toWritableStream(source$, writableOf(each)),
      (stream, each) => stream.pipeTo(writableOf(each)),
    ),
  ],
  ['throughWeb, a TransformStream', 'pipeThrough', 0.9, throughJob(() => new TransformStream())],
  [
    'throughWeb, a DecompressionStream',
    'pipeThrough',
    0.9,
    throughJob(() => new DecompressionStream('gzip'), { input: () => gzipSync(logText(8 * MiB)), repeat: 1 }),
  ],
  ['fromBlob', "RxJS's from of blob.stream()", 0.9, blobJob],
  [
    'collectBlob',
    'Response.blob',
    0.9,
    job(
      async (source$, each) => each(await contentOf(lib.collectBlob(source$))),
      async (stream, each) => each(await contentOf(new Response(stream).blob())),
      { repeat: 1 },
    ),
  ],
  ['fromFetchBytes, a download', 'fetch', 0.9, downloadJob],
  ['fromFetchBytes, an upload', 'fetch of a ReadableStream', 0.9, uploadJob],
]);
