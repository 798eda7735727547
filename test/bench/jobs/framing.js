import frameStream from 'frame-stream';
import * as lib from 'rxjs-bytes';
import { binary } from '../data.js';
import { jobs, ours, streams } from '../runners.js';

export default jobs([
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
]);
