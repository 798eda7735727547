import type { OperatorFunction } from 'rxjs';
import type { ByteChunk } from '../bytes/bytes.js';
import { Base64Text } from './base64Text.js';
import { decodeDigits } from './decodeDigits.js';

export interface DecodeBase64Options {
  /** Take only one alphabet, right padding, and white space between groups of four. Default false. */
  strict?: boolean;
}

/**
 * Decodes base64 in either alphabet, padded or not, and refuses anything else but white space.
 *
 * ```text
 * --QU--JD--|
 * --A---BC--|
 * ```
 *
 * @example
 * of('QUJD\r\nRA==').pipe(decodeBase64()); // ABCD
 */
export function decodeBase64(options: DecodeBase64Options = {}): OperatorFunction<ByteChunk | string, Uint8Array> {
  const settings = { strict: options.strict ?? false, urls: false, everyLine: true, controls: true };
  return decodeDigits('decodeBase64', 'base64', () => new Base64Text(settings));
}
