import { concat } from 'rxjs';
import * as lib from 'rxjs-bytes';
import { spool, toOutputStream } from 'rxjs-bytes/node';
import { MiB } from '../data.js';
import { noise, slowSink } from '../growthInputs.js';

export const large = [
  ...[
    ['in its file', undefined],
    ['in memory', Infinity],
  ].map(([place, memoryBytes]) => ({
    name: `4.5 GiB in a spool, ${place}, with two readers`,
    async run() {
      const size = 4608 * MiB;
      const { bytes$, slice, dispose } = spool(concat(noise(size), lib.fromBytes('end')), { memoryBytes });
      const [total, tail] = await Promise.all([
        toOutputStream(bytes$, slowSink(Infinity)),
        lib.collectBytes(slice(size)),
      ]);
      await dispose();
      if (total !== size + 3 || String(Buffer.from(tail)) !== 'end') throw new Error('bytes are missing');
    },
  })),
];
