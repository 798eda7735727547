import type { OperatorFunction } from 'rxjs';
import type { ByteChunk } from '../bytes/bytes.js';
import { Base64Decoder } from './base64Decoder.js';
import { decodeDigits } from './decodeDigits.js';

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
export function decodeBase64(): OperatorFunction<ByteChunk | string, Uint8Array> {
  return decodeDigits('decodeBase64', 'base64', () => new Base64Decoder());
}
