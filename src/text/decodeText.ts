import type { OperatorFunction } from 'rxjs';
import { type ByteChunk, slices } from '../bytes/bytes.js';
import { DEFAULT_CHUNK_SIZE } from '../bytes/limits.js';
import { driveBytes } from '../pacing/driver.js';
import { type DecodeTextOptions, readTextOptions, TextDecoding } from './decoding/textDecoding.js';

/**
 * Decodes bytes to strings without ever cutting a character, and drops a byte order mark.
 *
 * ```text
 * --e282--ac--|
 * --------€---|
 * ```
 *
 * @example
 * fromFile('export.csv').pipe(decodeText({ encoding: 'windows-1252' }));
 */
export function decodeText(options: DecodeTextOptions = {}): OperatorFunction<ByteChunk, string> {
  const settings = readTextOptions('decodeText', options);
  return driveBytes('decodeText', () => {
    const decoding = new TextDecoding('decodeText', settings);
    function* emit(text: string): Generator<string, void> {
      if (text !== '') yield text;
      if (decoding.failure) throw decoding.failure;
    }
    return {
      *push(chunk) {
        for (const bytes of slices(chunk, DEFAULT_CHUNK_SIZE)) yield* emit(decoding.read(bytes));
      },
      finish: () => emit(decoding.end()),
    };
  });
}
