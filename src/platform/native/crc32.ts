import * as zlib from 'node:zlib';
import * as portable from '../portable/crc32.js';

/** Node 21, 22.0 and 22.1 have none, and there a named import would fail to load. */
export const crc32: typeof portable.crc32 = (zlib as Partial<typeof zlib>).crc32 ?? portable.crc32;
