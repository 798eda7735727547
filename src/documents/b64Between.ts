import type { OperatorFunction } from 'rxjs';
import type { ByteChunk } from '../bytes/bytes.js';
import { type Codec, DONE } from '../pacing/codec.js';
import { driveBytes } from '../pacing/driver.js';
import { sectionCodec, SectionReader } from './sections/sectionReader.js';
import { type B64Selector, readArguments, type SectionOptions, type Target } from './selection/selector.js';

const OPERATOR = 'b64Between';

export interface B64BetweenOptions extends SectionOptions {
  /** Complete at the end of the section, for a source that stays open. A checksum upstream then goes unchecked. Default false. */
  completeAtEnd?: boolean;
}

function firstSectionCodec(target: Target, completeAtEnd: boolean): Codec<Uint8Array, Uint8Array> {
  const output: Uint8Array[] = [];
  let found = false;
  const reader = new SectionReader(OPERATOR, target, {
    data: (bytes) => output.push(bytes),
    end: () => (found = true),
  });
  const done = (): boolean => found;
  return sectionCodec(reader, output, done, (isLast) => {
    if (isLast && !found) reader.checkEnd(true);
    if (found && completeAtEnd) return DONE;
  });
}

/**
 * Decodes the first base64 section of a document while it arrives, in constant memory.
 *
 * The selector picks it from XML or JSON. With none, it is the text of the root element.
 *
 * ```text
 * --<Doc>QU--JD--</D--oc>--|
 * --A--------BC------------|
 * ```
 *
 * @example
 * fromFile('invoice.xml').pipe(b64Between({ element: 'AttachmentBinaryObject', where: { mimeCode: 'application/pdf' } }));
 */
export function b64Between(options?: B64BetweenOptions & B64Selector): OperatorFunction<ByteChunk, Uint8Array>;
/**
 * Decodes the first base64 section between two literal markers while it arrives, in constant memory.
 *
 * @example
 * fromFile('cert.pem').pipe(b64Between('-----BEGIN CERTIFICATE-----', '-----END'));
 */
export function b64Between(
  start: string | Uint8Array,
  end: string | Uint8Array,
  options?: B64BetweenOptions,
): OperatorFunction<ByteChunk, Uint8Array>;
export function b64Between(
  first?: string | Uint8Array | (B64BetweenOptions & B64Selector),
  end?: string | Uint8Array,
  options?: B64BetweenOptions,
): OperatorFunction<ByteChunk, Uint8Array> {
  const [target, { completeAtEnd = false }] = readArguments<B64BetweenOptions>(OPERATOR, first, end, options);
  return driveBytes(OPERATOR, () => firstSectionCodec(target, completeAtEnd));
}
