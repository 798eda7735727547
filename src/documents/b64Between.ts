import type { OperatorFunction } from 'rxjs';
import type { ByteChunk } from '../bytes/bytes.js';
import { type Codec, DONE } from '../pacing/codec.js';
import { driveBytes } from '../pacing/driver.js';
import { readArguments, SectionReader } from './sectionReader.js';

export interface B64BetweenOptions {
  /** Complete at the end of the section, for a source that stays open. A checksum upstream then goes unchecked. Default false. */
  completeAtEnd?: boolean;
}

function firstSectionCodec(reader: SectionReader, completeAtEnd: boolean): Codec<Uint8Array, Uint8Array> {
  function* read(chunk?: Uint8Array): Generator<Uint8Array, typeof DONE | void> {
    if (reader.finder.count > 0) return;
    for (const bytes of reader.read(chunk)) {
      if (bytes.length > 0) yield bytes;
      if (reader.finder.count > 0) return completeAtEnd ? DONE : undefined;
    }
  }
  return {
    push: read,
    *finish(offset) {
      yield* read();
      reader.checkEnd(offset, true);
    },
  };
}

/**
 * Decodes the first base64 section of a document while it arrives, in constant memory.
 *
 * The section is the text of `element` (under any prefix, unless it has one), or else of the root element.
 *
 * ```text
 * --<Doc>QU--JD--</D--oc>--|
 * --A--------BC------------|
 * ```
 *
 * @example
 * fromFile('invoice.xml').pipe(b64Between({ element: 'EmbeddedDocumentBinaryObject' }));
 */
export function b64Between(options?: B64BetweenOptions & { element?: string }): OperatorFunction<ByteChunk, Uint8Array>;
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
  first?: string | Uint8Array | (B64BetweenOptions & { element?: string }),
  end?: string | Uint8Array,
  options?: B64BetweenOptions,
): OperatorFunction<ByteChunk, Uint8Array> {
  const operator = 'b64Between';
  const [target, { completeAtEnd = false }] = readArguments<B64BetweenOptions>(operator, first, end, options);
  return driveBytes(operator, () => firstSectionCodec(new SectionReader(operator, target), completeAtEnd));
}
