import type { OperatorFunction } from 'rxjs';
import { ByteQueue } from '../bytes/byteQueue.js';
import type { ByteChunk } from '../bytes/bytes.js';
import { DEFAULT_MAX_BUFFER_BYTES } from '../bytes/limits.js';
import { checkLimit } from '../bytes/options.js';
import { type Codec, DONE } from '../pacing/codec.js';
import { driveBytes } from '../pacing/driver.js';
import { readArguments, SectionReader } from './sectionReader.js';

export interface B64BetweenAllOptions {
  /** The decoded size of one section. Default 256 MiB. */
  maxSectionBytes?: number;
  /** Fail with `NOT_FOUND` when there is no section. Default true. */
  required?: boolean;
  /** Complete at the end tag of the root element, for a source that stays open. Not for markers. Default false. */
  completeAtEnd?: boolean;
}

function everySectionCodec(
  reader: SectionReader,
  settings: Required<B64BetweenAllOptions>,
): Codec<Uint8Array, Uint8Array> {
  const { maxSectionBytes: limit, required, completeAtEnd } = settings;
  const { finder } = reader;
  const section = new ByteQueue();
  let emitted = 0;

  function* read(chunk: Uint8Array | undefined, offset: number): Generator<Uint8Array, typeof DONE | void> {
    for (const bytes of reader.read(chunk)) {
      if (section.length + bytes.length > limit) {
        throw reader.error('LIMIT', `section ${emitted + 1} is larger than maxSectionBytes (${limit})`, offset, limit);
      }
      section.push(bytes);
      if (finder.count > emitted) {
        emitted++;
        yield section.takeAll();
      }
      if (completeAtEnd && finder.root === 'closed') {
        reader.checkEnd(offset, required);
        return DONE;
      }
    }
  }
  return {
    push: read,
    *finish(offset) {
      yield* read(undefined, offset);
      reader.checkEnd(offset, required);
      if (finder.root !== 'open') return;
      throw reader.error('TRUNCATED', 'the input ended inside the root element, so sections may be missing', offset);
    },
  };
}

/**
 * Emits every base64 section of a document, each as one whole array.
 *
 * ```text
 * --<r><d>QU--JD</d>--<d>RA==</d></r>--|
 * ------------ABC-----D----------------|
 * ```
 *
 * @example
 * fromFile('invoice.xml').pipe(b64BetweenAll({ element: 'AttachmentBinaryObject' }));
 */
export function b64BetweenAll(
  options?: B64BetweenAllOptions & { element?: string },
): OperatorFunction<ByteChunk, Uint8Array>;
/** Emits every base64 section between two literal markers, each as one whole array. */
export function b64BetweenAll(
  start: string | Uint8Array,
  end: string | Uint8Array,
  options?: Omit<B64BetweenAllOptions, 'completeAtEnd'>,
): OperatorFunction<ByteChunk, Uint8Array>;
export function b64BetweenAll(
  first?: string | Uint8Array | (B64BetweenAllOptions & { element?: string }),
  end?: string | Uint8Array,
  options?: B64BetweenAllOptions,
): OperatorFunction<ByteChunk, Uint8Array> {
  const operator = 'b64BetweenAll';
  const [target, given] = readArguments<B64BetweenAllOptions>(operator, first, end, options);
  const { required = true, completeAtEnd = false } = given;
  const maxSectionBytes = checkLimit(operator, 'maxSectionBytes', given.maxSectionBytes ?? DEFAULT_MAX_BUFFER_BYTES);
  if (completeAtEnd && !('element' in target)) {
    throw new TypeError(
      `${operator}: markers do not tell where a document ends. Use take(n) in place of completeAtEnd`,
    );
  }
  const settings = { maxSectionBytes, required, completeAtEnd };
  return driveBytes(operator, () => everySectionCodec(new SectionReader(operator, target), settings));
}
