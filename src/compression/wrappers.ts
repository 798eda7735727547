// The headers and trailers around DEFLATE data: RFC 1952 (gzip) and RFC 1950 (zlib).
//
//   gzip   1f 8b | 08 | flags | mtime(4) | xfl | os | [extra] [name\0] [comment\0] [crc16] | data | crc32 | size
//   zlib   method and window | flags | [adler32 of the dictionary] | data | adler32
import { crc32, indexOfByte } from '#platform';
import { adler32 } from '../platform/adler32.js';
import type { Cursor, Parse } from './cursor.js';

export const GZIP_FIRST = 0x1f;
export const GZIP_SECOND = 0x8b;
const DEFLATE_METHOD = 8;

const HAS_HEADER_CRC = 0x02;
const HAS_EXTRA = 0x04;
const HAS_NAME = 0x08;
const HAS_COMMENT = 0x10;
const RESERVED_FLAGS = 0xe0;
const HAS_DICTIONARY = 0x20;

/** Whether a gzip member starts here. Consumes nothing. */
export function* atGzipMember(input: Cursor): Parse<boolean> {
  return input.peek() === GZIP_FIRST && (yield* input.wait(2)) && input.peek(1) === GZIP_SECOND;
}

export function isZlibHeader(first: number, second: number): boolean {
  return (first & 0x8f) === DEFLATE_METHOD && ((first << 8) | second) % 31 === 0;
}

/** Whether a zlib stream starts here. Consumes nothing. */
export function* atZlibStream(input: Cursor): Parse<boolean> {
  return (yield* input.wait(2)) && isZlibHeader(input.peek(), input.peek(1));
}

/** Reads past a gzip header. Its fields may be endless, so none is kept. */
export function* readGzipHeader(input: Cursor): Parse {
  const part = 'a gzip header';
  const start = input.offset;
  const fixed = new Uint8Array(10);
  for (let i = 0; i < fixed.length; i++) {
    const byte = (fixed[i] = yield* input.byte(part));
    if ((i === 0 && byte !== GZIP_FIRST) || (i === 1 && byte !== GZIP_SECOND)) {
      throw input.error('INVALID_DATA', "the input is not gzip. Try format 'auto' or 'maybe-gzip'", start);
    }
    if ((i === 2 && byte !== DEFLATE_METHOD) || (i === 3 && byte & RESERVED_FLAGS)) {
      throw input.error('INVALID_DATA', 'the gzip header has an unknown method or flag', start + i);
    }
  }
  const flags = fixed[3];
  let crc = flags & HAS_HEADER_CRC ? crc32(fixed, 0) : 0;
  const pass = (bytes: Uint8Array): number => {
    if (flags & HAS_HEADER_CRC) crc = crc32(bytes, crc);
    return bytes.length;
  };

  if (flags & HAS_EXTRA) {
    const size = Uint8Array.of(yield* input.byte(part), yield* input.byte(part));
    pass(size);
    for (let left = size[0] | (size[1] << 8); left > 0; left -= pass(input.take(left))) yield* input.expect(part);
  }
  for (const field of [HAS_NAME, HAS_COMMENT]) {
    for (let nul = -1; flags & field && nul < 0;) {
      yield* input.expect(part);
      nul = indexOfByte(input.chunk, 0, input.at);
      pass(input.take(nul < 0 ? input.available : nul + 1 - input.at));
    }
  }
  if (flags & HAS_HEADER_CRC && ((yield* input.byte(part)) | ((yield* input.byte(part)) << 8)) !== (crc & 0xffff)) {
    throw input.error('CHECKSUM', 'the gzip header is damaged: its CRC does not match', input.offset - 2);
  }
}

/** Reads a zlib header. Gives the dictionary if the stream uses one. */
export function* readZlibHeader(input: Cursor, dictionary: Uint8Array | undefined): Parse<Uint8Array | undefined> {
  const part = 'the zlib header';
  const first = yield* input.byte(part);
  const second = yield* input.byte(part);
  if (!isZlibHeader(first, second)) throw input.error('INVALID_DATA', "the input is not zlib. Try format 'auto'", 0);
  if (!(second & HAS_DICTIONARY)) return undefined;
  const wanted = yield* input.uint32('be', part);
  if (dictionary && adler32(dictionary, 1) === wanted) return dictionary;
  const id = wanted.toString(16).padStart(8, '0');
  const remedy = dictionary ? 'The dictionary option holds another one' : 'Pass it as the dictionary option';
  throw input.error('NEEDS_DICTIONARY', `the data needs the preset dictionary with Adler-32 ${id}. ${remedy}`, 2);
}

/** Reads one 32-bit field of a trailer and compares it. */
export function* verify(input: Cursor, name: string, order: 'be' | 'le', actual: number): Parse {
  if ((yield* input.uint32(order, `the ${name} at the end`)) === actual) return;
  const message = `the data is damaged: its ${name} does not match. Discard the output`;
  throw input.error('CHECKSUM', message, input.offset - 4);
}
