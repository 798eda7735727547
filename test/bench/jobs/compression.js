import {
  constants,
  createGunzip,
  createGzip,
  createInflate,
  createInflateRaw,
  deflateRawSync,
  deflateSync,
  gunzipSync,
  gzipSync,
} from 'node:zlib';
import { Inflate } from 'pako';
import { of } from 'rxjs';
import * as lib from 'rxjs-bytes';
import { oursOnArray } from '../compare.js';
import { chunksOf, logText, MiB } from '../data.js';
import { jobs, ours, streams } from '../runners.js';

function inflateJob(cut, peer) {
  const packed = gzipSync(logText(32 * MiB));
  const chunks = cut(packed);
  return { ours: ours(chunks, lib.inflateSafe()), peers: [peer(chunks, packed)] };
}

/** 5,000 messages of 300 bytes. */
const smallMessages = () => chunksOf(Buffer.from(logText(5000 * 300)), 300).slice(0, 5000);

function smallGzipsJob() {
  const messages = smallMessages().map((message) => gzipSync(message));
  return {
    ours: (each) => messages.forEach((message) => of(message).pipe(lib.inflateSafe()).subscribe(each)),
    peers: [(each) => messages.forEach((message) => each(gunzipSync(message)))],
    framed: true,
  };
}

/** Each message refers back to those before it, as with context takeover. */
function flushedMessages() {
  let dictionary = Buffer.alloc(0);
  return smallMessages().map((message) => {
    const packed = deflateRawSync(message, { dictionary, finishFlush: constants.Z_SYNC_FLUSH });
    dictionary = Buffer.concat([dictionary, message]).subarray(-32_768);
    return packed;
  });
}

/** As the ws package does it: write a message, flush, and join what came out. */
const flushingStream = (messages) => async (each) => {
  const parts = [];
  const stream = createInflateRaw().on('data', (part) => parts.push(part));
  for (const message of messages) {
    stream.write(message);
    await new Promise((resolve) => stream.flush(resolve));
    each(Buffer.concat(parts.splice(0)));
  }
  stream.close();
};

const flushingPako = (messages) => (each) => {
  const parts = [];
  const inflater = new Inflate({ raw: true });
  inflater.onData = (part) => parts.push(part);
  for (const message of messages) {
    inflater.push(message, constants.Z_SYNC_FLUSH);
    each(parts.length === 1 ? parts.pop() : Buffer.concat(parts.splice(0)));
  }
};

function messagesJob(peer) {
  const messages = flushedMessages();
  return { ours: oursOnArray(messages, lib.inflateMessages()), peers: [peer(messages)], framed: true };
}

/** Two compressors write different bytes, so what is compared is what each output inflates to. */
function deflateJob(cut) {
  const plain = Buffer.from(logText(4 * MiB));
  const chunks = cut(plain);
  const verified = (run) => {
    let checked = false;
    return async (each) => {
      const parts = [];
      await run((part) => parts.push(part));
      each(checked ? plain : gunzipSync(Buffer.concat(parts)));
      checked = true;
    };
  };
  return { ours: verified(ours(chunks, lib.deflate())), peers: [verified(streams(chunks, createGzip))] };
}

function zlibJob(cut) {
  const chunks = cut(deflateSync(logText(32 * MiB)));
  return { ours: ours(chunks, lib.inflateSafe()), peers: [streams(chunks, createInflate)] };
}

export default jobs([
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
  ['inflateSafe, zlib text', 'createInflate()', 1, zlibJob],
  ['inflateSafe on each of 5,000 small messages', 'gunzipSync', 1, smallGzipsJob],
  ['inflateMessages, 300-byte messages', 'createInflateRaw(), flushed for each', 1, () => messagesJob(flushingStream)],
  ['inflateMessages, 300-byte messages', "pako's Inflate", 1, () => messagesJob(flushingPako)],
  ['deflate, text', 'createGzip()', 1, deflateJob],
]);
