import type { OperatorFunction } from 'rxjs';
import { ByteQueue } from '../bytes/byteQueue.js';
import type { ByteChunk } from '../bytes/bytes.js';
import { type Codec, DONE } from '../pacing/codec.js';
import { driveBytes } from '../pacing/driver.js';
import { sectionCodec, SectionReader } from './sections/sectionReader.js';
import { type B64Selector, readArguments, type SectionOptions, type Target } from './selection/selector.js';

const OPERATOR = 'b64BetweenAll';

export interface B64BetweenAllOptions extends SectionOptions {
  /** Fail with `NOT_FOUND` when there is no section. Default true. */
  required?: boolean;
  /** Complete at the end of the root, for a source that stays open. Not for markers. Default false. */
  completeAtEnd?: boolean;
}

function everySectionCodec(target: Target, required: boolean, completeAtEnd: boolean): Codec<Uint8Array, Uint8Array> {
  const limit = target.maxSectionBytes;
  const output: Uint8Array[] = [];
  const section = new ByteQueue();
  let count = 0;
  const reader: SectionReader = new SectionReader(OPERATOR, target, {
    data(bytes) {
      if (section.length + bytes.length <= limit) return section.push(bytes);
      throw reader.input.limitError(`section ${count + 1} is larger than maxSectionBytes (${limit})`, limit);
    },
    end() {
      count++;
      output.push(section.takeAll());
    },
  });
  const done = (): boolean => completeAtEnd && reader.finder.ended;
  return sectionCodec(reader, output, done, (isLast) => {
    if (!isLast && !done()) return;
    reader.checkEnd(required && count === 0);
    return DONE;
  });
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
export function b64BetweenAll(options?: B64BetweenAllOptions & B64Selector): OperatorFunction<ByteChunk, Uint8Array>;
/** Emits every base64 section between two literal markers, each as one whole array. */
export function b64BetweenAll(
  start: string | Uint8Array,
  end: string | Uint8Array,
  options?: Omit<B64BetweenAllOptions, 'completeAtEnd'>,
): OperatorFunction<ByteChunk, Uint8Array>;
export function b64BetweenAll(
  first?: string | Uint8Array | (B64BetweenAllOptions & B64Selector),
  end?: string | Uint8Array,
  options?: B64BetweenAllOptions,
): OperatorFunction<ByteChunk, Uint8Array> {
  const [target, given] = readArguments<B64BetweenAllOptions>(OPERATOR, first, end, options);
  const { required = true, completeAtEnd = false } = given;
  if (completeAtEnd && 'start' in target) {
    throw new TypeError(
      `${OPERATOR}: markers do not tell where a document ends. Use take(n) in place of completeAtEnd`,
    );
  }
  return driveBytes(OPERATOR, () => everySectionCodec(target, required, completeAtEnd));
}
