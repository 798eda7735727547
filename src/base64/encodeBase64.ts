import { allocate, encodeBase64Into } from '#platform';
import type { OperatorFunction } from 'rxjs';
import { type ByteChunk, EMPTY, slices, utf8 } from '../bytes/bytes.js';
import { DEFAULT_CHUNK_SIZE } from '../bytes/limits.js';
import { checkChoice, checkLimit } from '../bytes/options.js';
import { driveBytes } from '../pacing/driver.js';
import { LineBreaker } from './lineBreaker.js';

export interface EncodeBase64Options {
  /** Digits in a line. By default, and at 0, there is one line. No line ending follows the last. */
  lineLength?: number;
  /** Default `'\n'`. MIME wants `'\r\n'`. */
  lineEnding?: '\n' | '\r\n';
  /** Default `'base64'`. */
  alphabet?: 'base64' | 'base64url';
  /** By default true for `'base64'` and false for `'base64url'`. */
  padding?: boolean;
}

const PAD = 0x3d;

/**
 * Encodes the stream as the ASCII bytes of base64.
 *
 * ```text
 * --AB--CD----|
 * ------QUJD--(RA==|)
 * ```
 *
 * @example
 * fromFile('scan.pdf').pipe(encodeBase64({ lineLength: 76, lineEnding: '\r\n' }));
 */
export function encodeBase64(options: EncodeBase64Options = {}): OperatorFunction<ByteChunk, Uint8Array> {
  const operator = 'encodeBase64';
  const lineLength = checkLimit(operator, 'lineLength', options.lineLength ?? 0) || Infinity;
  const lineEnding = checkChoice(operator, 'lineEnding', options.lineEnding ?? '\n', ['\n', '\r\n']);
  const alphabet = checkChoice(operator, 'alphabet', options.alphabet ?? 'base64', ['base64', 'base64url']);
  const { padding = alphabet === 'base64' } = options;

  return driveBytes(operator, () => {
    const lines = new LineBreaker(lineLength, utf8(lineEnding));
    /** A group that began in an earlier chunk. */
    const group = new Uint8Array(3);
    let grouped = 0;

    /** Gives `count` digits in lines: those of `head`, those of `body`, then padding. */
    const encode = (count: number, head: Uint8Array, body: Uint8Array): Uint8Array => {
      const room = lines.roomFor(count);
      const output = allocate(room + count);
      let end = room + encodeBase64Into(head, alphabet, output, room);
      end += encodeBase64Into(body, alphabet, output, end);
      while (end < output.length) output[end++] = PAD;
      lines.spread(output, room);
      return output;
    };

    return {
      *push(chunk) {
        for (const bytes of slices(chunk, DEFAULT_CHUNK_SIZE)) {
          let start = 0;
          while (grouped < 3 && start < bytes.length) group[grouped++] = bytes[start++];
          if (grouped < 3) return;
          let end = bytes.length - ((bytes.length - start) % 3);
          const output = encode(4 + ((end - start) / 3) * 4, group, bytes.subarray(start, end));
          for (grouped = 0; end < bytes.length;) group[grouped++] = bytes[end++];
          yield output;
        }
      },
      *finish() {
        if (grouped > 0) yield encode(padding ? 4 : grouped + 1, group.subarray(0, grouped), EMPTY);
      },
    };
  });
}
