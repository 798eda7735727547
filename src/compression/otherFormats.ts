import type { Cursor, Parse } from './cursor.js';

/** No gzip, zlib or raw DEFLATE data starts with any of these. */
const OTHER_FORMATS = [
  { name: 'zstd', signature: '\x28\xb5\x2f\xfd' },
  { name: 'xz', signature: '\xfd7zX' },
  { name: 'bzip2', signature: 'BZh' },
  { name: 'a ZIP archive', signature: 'PK\x03\x04' },
  { name: 'a ZIP archive', signature: 'PK\x05\x06' },
];

/** Fails, naming the format, on input that is compressed in another way. Consumes nothing. */
export function* refuseOtherFormats(input: Cursor): Parse {
  for (const { name, signature } of OTHER_FORMATS) {
    // It waits only while the bytes match, so a live stream is never kept waiting.
    for (let matched = 0; input.peek(matched) === signature.charCodeAt(matched);) {
      if (++matched === signature.length)
        throw input.error('INVALID_DATA', `the input is ${name}, not gzip, zlib or raw DEFLATE`);
      yield* input.wait(matched + 1);
    }
  }
}
