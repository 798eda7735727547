import { from, type OperatorFunction } from 'rxjs';
import { ByteQueue } from '../bytes/byteQueue.js';
import { bytesArgument, isBytes, plain } from '../bytes/bytes.js';
import { ByteStreamError } from '../bytes/error.js';
import { type ChunkingOptions, chunkings } from './chunkings.js';
import { describe, diffBytes, isSame } from './compare.js';

export interface CheckChunkingsOptions extends ChunkingOptions {
  /** The output is frames, to be compared one by one. By default bytes are joined, and so are strings. */
  frames?: boolean;
}

export interface ChunkingResult<T> {
  /** What the operator emitted for the uncut input. */
  values: T[];
  /** What it failed with, if it did. */
  error?: unknown;
}

const LISTED_CHUNKS = 12;

function run<T>(chunks: Uint8Array[], operator: OperatorFunction<Uint8Array, T>): Promise<ChunkingResult<T>> {
  const values: T[] = [];
  return new Promise<ChunkingResult<T>>((resolve) => {
    from(chunks)
      .pipe(operator)
      .subscribe({
        next: (value) => values.push(value),
        complete: () => resolve({ values }),
        error: (error: unknown) => resolve({ values, error }),
      });
  });
}

function joined(values: unknown[]): unknown[] {
  if (values.every((value) => typeof value === 'string')) return values.join('') === '' ? [] : [values.join('')];
  if (!values.every(isBytes)) return values;
  const queue = new ByteQueue();
  for (const value of values) queue.push(plain(value));
  return queue.length === 0 ? [] : [queue.takeAll()];
}

function endingOf(result: ChunkingResult<unknown>): string {
  if (!('error' in result)) return 'completion';
  const { error } = result;
  return `error ${error instanceof ByteStreamError ? error.code : error instanceof Error ? error.name : describe(error)}`;
}

function difference(whole: ChunkingResult<unknown>, cut: ChunkingResult<unknown>, frames: boolean): string | undefined {
  const [expected, actual] = [whole.values, cut.values].map((values) => (frames ? values : joined(values)));
  for (let i = 0; i < Math.max(expected.length, actual.length); i++) {
    const [wanted, got] = [expected[i], actual[i]];
    if (i < expected.length && i < actual.length && isSame(wanted, got)) continue;
    const subject = expected.length > 1 || actual.length > 1 ? `value ${i}` : 'the output';
    if (isBytes(wanted) && isBytes(got)) return `${subject} differs: ${diffBytes(wanted, got)}`;
    const show = (values: unknown[]): string => (i < values.length ? describe(values[i]) : 'nothing');
    return `${subject} differs\n  expected ${show(expected)}\n  actual   ${show(actual)}`;
  }
  return endingOf(whole) === endingOf(cut) ? undefined : `it ended in ${endingOf(cut)}, not in ${endingOf(whole)}`;
}

function describeCut(chunks: Uint8Array[]): string {
  let offset = 0;
  const cuts = chunks.slice(0, -1).map((chunk) => (offset += chunk.length));
  const listed = chunks.slice(0, LISTED_CHUNKS).map((chunk) => `  ${describe(chunk)}`);
  if (chunks.length > LISTED_CHUNKS) listed.push(`  ... ${chunks.length - LISTED_CHUNKS} more chunks`);
  return `Cut at ${cuts.slice(0, 40).join(', ')}${cuts.length > 40 ? ', ...' : ''}:\n${listed.join('\n')}`;
}

/**
 * Runs an operator under every chunking of an input, and rejects with the first cut that changes its output or its
 * error code. It resolves with the result for the uncut input, for the test to assert.
 *
 * @example
 * const { values } = await checkChunkings('a,b', myOperator(), { frames: true });
 */
export async function checkChunkings<T>(
  input: Uint8Array | string,
  operator: OperatorFunction<Uint8Array, T>,
  options: CheckChunkingsOptions = {},
): Promise<ChunkingResult<T>> {
  const original = bytesArgument('checkChunkings', 'the input', input);
  const bytes = original.slice();
  let whole: ChunkingResult<T> | undefined;
  for (const chunks of chunkings(bytes, options)) {
    const result = await run(chunks, operator);
    if (!isSame(original, bytes)) throw new Error(`The operator wrote to its input: ${diffBytes(original, bytes)}`);
    const problem = whole && difference(whole, result, options.frames ?? false);
    if (problem)
      throw new Error(
        `The chunking changes the result. ${describeCut(chunks)}\nCompared with the uncut input, ${problem}`,
      );
    whole ??= result;
  }
  return whole as ChunkingResult<T>;
}
