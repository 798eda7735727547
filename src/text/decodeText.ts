import type { OperatorFunction } from 'rxjs';
import { driveBytes } from '../core/driver.js';
import { type DecodeTextOptions, readTextOptions, TextDecoding } from './textDecoding.js';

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
export function decodeText(options: DecodeTextOptions = {}): OperatorFunction<Uint8Array, string> {
  const settings = readTextOptions('decodeText', options);
  return driveBytes('decodeText', () => new TextDecoding('decodeText', settings));
}
