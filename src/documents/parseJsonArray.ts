import type { OperatorFunction } from 'rxjs';
import { type ByteChunk, EMPTY } from '../bytes/bytes.js';
import { DEFAULT_MAX_FRAME_BYTES } from '../bytes/limits.js';
import { checkLimit } from '../bytes/options.js';
import { Burst, type Codec } from '../pacing/codec.js';
import { driveBytes } from '../pacing/driver.js';
import { DocumentInput } from './input/documentInput.js';
import { type DocumentOptions, type DocumentSettings, readDocumentOptions } from './input/documentOptions.js';
import { ItemFinder, type ItemSettings } from './json/itemFinder.js';
import { type KeyOptions, readKey } from './json/keyPath.js';

const OPERATOR = 'parseJsonArray';

export interface ParseJsonArrayOptions extends DocumentOptions, KeyOptions {
  /** The size of one item in the document. Default 64 MiB. */
  maxItemBytes?: number;
  /** Fail with `NOT_FOUND` when there is no array under `key`. Default true. */
  required?: boolean;
}

function burstOf<T>(items: T[]): Burst<T> {
  let next = 0;
  return new Burst((emit) => {
    while (next < items.length) if (!emit(items[next++])) break;
    return next === items.length;
  });
}

function itemCodec<T>(settings: DocumentSettings & ItemSettings, required: boolean): Codec<Uint8Array, T> {
  const input = new DocumentInput(OPERATOR, { ...settings, syntax: 'json' });
  const finder = new ItemFinder(input, settings);
  function* read(chunk: Uint8Array): Generator<Burst<T>, void> {
    input.push(chunk);
    for (let piece; (piece = input.next());) {
      try {
        finder.scan(piece);
      } finally {
        if (finder.items.length > 0) yield burstOf(finder.items.splice(0) as T[]);
      }
    }
    if (chunk === EMPTY) finder.checkEnd(required);
  }
  return { push: read, finish: () => read(EMPTY) };
}

/**
 * Emits each item of a top-level JSON array, or of the arrays under `key`, as soon as it is whole.
 *
 * ```text
 * --[{"a"--:1},2--]--|
 * ---------{a:1}--2--|
 * ```
 *
 * @example
 * fromFetchBytes(url).pipe(parseJsonArray<User>({ key: 'users' }));
 */
export function parseJsonArray<T = unknown>(options: ParseJsonArrayOptions = {}): OperatorFunction<ByteChunk, T> {
  const { key, maxItemBytes = DEFAULT_MAX_FRAME_BYTES, required = true } = options;
  const settings = {
    ...readDocumentOptions(OPERATOR, options),
    path: key === undefined ? undefined : readKey(OPERATOR, options),
    maxItemBytes: checkLimit(OPERATOR, 'maxItemBytes', maxItemBytes),
  };
  return driveBytes(OPERATOR, () => itemCodec<T>(settings, required));
}
