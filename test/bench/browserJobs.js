import { gzip, Inflate } from 'pako';
import { b64Between, inflateSafe } from 'rxjs-bytes';
import { oursOnArray } from './compare.js';
import { binary, chunksOf, logText, MiB } from './data.js';

let packed;
function inflateJob(size, peer) {
  const chunks = chunksOf((packed ??= gzip(logText(16 * MiB))), size);
  return { ours: oursOnArray(chunks, inflateSafe()), peers: [(each) => peer(chunks, each)] };
}

function pako(chunks, onData) {
  const inflater = Object.assign(new Inflate(), { onData });
  for (const chunk of chunks) inflater.push(chunk);
}

function decompressionStream(chunks, write) {
  let next = 0;
  const source = new ReadableStream({
    pull: (controller) => (next < chunks.length ? controller.enqueue(chunks[next++]) : controller.close()),
  });
  return source
    .pipeThrough(new DecompressionStream('gzip'))
    .pipeTo(new WritableStream({ write: (chunk) => void write(chunk) }));
}

// `atob` gets the bare base64, already as a string.
function base64Job(size) {
  const text = btoa(
    chunksOf(binary(12 * MiB), 8192)
      .map((chunk) => String.fromCharCode(...chunk))
      .join(''),
  );
  const whole = (each) => {
    const decoded = atob(text);
    const bytes = new Uint8Array(decoded.length);
    for (let i = 0; i < decoded.length; i++) bytes[i] = decoded.charCodeAt(i);
    each(bytes);
  };
  return {
    ours: oursOnArray(chunksOf(new TextEncoder().encode(`<Doc>${text}</Doc>`), size), b64Between()),
    peers: [whole],
  };
}

export const browserJobs = [
  { name: 'inflateSafe in Chromium', peer: 'pako', target: 0.9, setUp: (size) => inflateJob(size, pako) },
  {
    name: 'inflateSafe in Chromium',
    peer: 'DecompressionStream',
    setUp: (size) => inflateJob(size, decompressionStream),
  },
  { name: 'b64Between in Chromium', peer: 'atob of the whole, copied to bytes', target: 2, setUp: base64Job },
];
