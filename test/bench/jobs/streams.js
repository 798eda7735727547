import { PassThrough } from 'node:stream';
import { fromInputStream, toInputStream } from 'rxjs-bytes/node';
import { binary, MiB } from '../data.js';
import { drain, jobs, readableOf, streams } from '../runners.js';

export default jobs([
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
]);
