import { createGunzip, gunzipSync, gzipSync } from 'node:zlib';
import * as lib from 'rxjs-bytes';
import { logText, MiB } from '../data.js';
import { jobs, ours, streams } from '../runners.js';

function inflateJob(cut, peer) {
  const packed = gzipSync(logText(32 * MiB));
  const chunks = cut(packed);
  return { ours: ours(chunks, lib.inflateSafe()), peers: [peer(chunks, packed)] };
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
]);
