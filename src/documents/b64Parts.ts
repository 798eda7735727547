import { Observable, type OperatorFunction } from 'rxjs';
import type { ByteChunk } from '../bytes/bytes.js';
import { KiB } from '../bytes/limits.js';
import { checkFunction, checkLimit } from '../bytes/options.js';
import { type InnerInput, innerLabelOf, type InnerValue, pacedInner } from '../flow/pacedInner.js';
import { labelOf } from '../pacing/producer.js';
import { type BufferOptions, stageLimit } from '../pacing/sinkOptions.js';
import { type FieldPath, readFields } from './parts/fieldPath.js';
import { PartScheduler, type Schedule } from './parts/partScheduler.js';
import { type B64Selector, readSelector, type SectionOptions } from './selection/selector.js';

const OPERATOR = 'b64Parts';

export interface B64PartsOptions<Field extends string = never> extends B64Selector, SectionOptions, BufferOptions {
  /** Paths from the section: `@name` for an attribute, `..` for the parent, a name for a child. */
  fields?: Readonly<Record<Field, FieldPath>>;
  /** The size of one field in the document. Default 64 KiB. */
  maxFieldBytes?: number;
  /** Fail with `NOT_FOUND` when there is no section. Default true. */
  required?: boolean;
  /** Complete at the end of the root, for a source that stays open. Default false. */
  completeAtEnd?: boolean;
}

export interface B64Part<Field extends string = never> {
  /** Counts the selected sections from 0. */
  readonly index: number;
  /** Decoded and trimmed. They come from the document, so they are as untrusted as it is. */
  readonly fields: Record<Field, string | undefined>;
  /** The decoded bytes, for one subscriber, until the function's result ends. */
  readonly bytes$: Observable<Uint8Array>;
}

/**
 * Calls a function for each base64 section of a document in turn, with its fields and a stream of its bytes, and emits what that gives.
 *
 * What is unread when the function's result ends is skipped. Memory is constant when the fields come before the data.
 *
 * ```text
 * --<r><d n="a">QU--JD</d>--<d n="b">RA==</d></r>--|
 * ------------------a:ABC---b:D--------------------|
 * ```
 *
 * @example
 * fromFile('invoice.xml').pipe(
 *   b64Parts({ element: 'EmbeddedDocumentBinaryObject', fields: { type: '@mimeCode' } }, ({ index, fields, bytes$ }) =>
 *     fields.type === 'application/pdf' ? toFile(bytes$, `${index}.pdf`) : EMPTY,
 *   ),
 * );
 */
export function b64Parts<Field extends string = never, O extends InnerInput = InnerInput>(
  options: B64PartsOptions<Field>,
  project: (part: B64Part<Field>) => O,
): OperatorFunction<ByteChunk, InnerValue<O>> {
  checkFunction(OPERATOR, 'the second argument', project);
  const target = readSelector(OPERATOR, options, true);
  const { fields = {}, maxFieldBytes = 64 * KiB, required = true, completeAtEnd = false } = options;
  const label = labelOf(OPERATOR);
  const innerLabel = innerLabelOf(label);
  const schedule: Schedule<InnerValue<O>> = {
    label,
    target,
    rules: readFields(OPERATOR, fields, target),
    maxFieldBytes: checkLimit(OPERATOR, 'maxFieldBytes', maxFieldBytes),
    maxBufferBytes: stageLimit(OPERATOR, options),
    required,
    completeAtEnd,
    resultOf: ({ index, fields }, bytes$) => pacedInner(project({ index, fields, bytes$ }), innerLabel),
  };
  return (source) => new Observable((subscriber) => new PartScheduler(schedule, subscriber).connect(source));
}
