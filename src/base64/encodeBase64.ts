import { encodeBase64Groups } from '#platform';
import type { OperatorFunction } from 'rxjs';
import { type ByteChunk, EMPTY, join, slices, utf8 } from '../bytes/bytes.js';
import { DEFAULT_CHUNK_SIZE } from '../bytes/limits.js';
import { checkChoice, checkLimit } from '../bytes/options.js';
import { driveBytes } from '../pacing/driver.js';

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

/** Returns a function that breaks digits into lines, and keeps the column between calls. */
function lineBreaker(lineLength: number, ending: Uint8Array): (digits: Uint8Array) => Uint8Array {
  let column = 0;
  return (digits) => {
    if (lineLength === Infinity) return digits;
    const breaks = Math.floor((column + digits.length - 1) / lineLength);
    const lines = new Uint8Array(digits.length + breaks * ending.length);
    for (let at = 0, end = 0; at < digits.length;) {
      if (column === lineLength) {
        for (const byte of ending) lines[end++] = byte;
        column = 0;
      }
      const part = digits.subarray(at, at + lineLength - column);
      lines.set(part, end);
      at += part.length;
      end += part.length;
      column += part.length;
    }
    return lines;
  };
}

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
    const breakLines = lineBreaker(lineLength, utf8(lineEnding));
    let partial = EMPTY;
    return {
      *push(chunk) {
        for (const slice of slices(chunk, DEFAULT_CHUNK_SIZE)) {
          const bytes = join(partial, slice);
          const end = bytes.length - (bytes.length % 3);
          partial = bytes.slice(end);
          if (end > 0) yield breakLines(encodeBase64Groups(bytes.subarray(0, end), alphabet));
        }
      },
      *finish() {
        if (partial.length === 0) return;
        const pad = utf8('='.repeat(padding ? 3 - partial.length : 0));
        yield breakLines(join(encodeBase64Groups(partial, alphabet), pad));
      },
    };
  });
}
