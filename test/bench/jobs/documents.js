import { createGunzip, gzipSync } from 'node:zlib';
import { Base64Decode } from 'base64-stream';
import { pipe } from 'rxjs';
import * as lib from 'rxjs-bytes';
import { binary, MiB } from '../data.js';
import { jobs, ours, streams } from '../runners.js';

const base64 = (size) => Buffer.from(binary(size)).toString('base64');
const inLines = (text) => text.replace(/.{76}/g, '$&\r\n');
const inXml = (text) => Buffer.from(`<?xml version="1.0"?><Doc>${text}</Doc>`);
const base64Stream = () => new Base64Decode();

// base64-stream cannot skip XML, so it gets the bare base64.
function base64Job(cut, text) {
  return { ours: ours(cut(inXml(text)), lib.b64Between()), peers: [streams(cut(Buffer.from(text)), base64Stream)] };
}

export default jobs([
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
  ['b64Between, one line', 'base64-stream', 3, (cut) => base64Job(cut, base64(24 * MiB))],
  ['b64Between, 76-column CRLF', 'base64-stream', 2, (cut) => base64Job(cut, inLines(base64(24 * MiB)))],
]);
