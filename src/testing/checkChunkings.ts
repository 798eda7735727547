import { from, type OperatorFunction } from 'rxjs';
import { bytesArgument } from '../bytes/bytes.js';
import { type ChunkingOptions, chunkings } from './chunkings.js';
import { describe, diffBytes, isSame } from './compare.js';
import { difference } from './outcome.js';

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
    const problem = whole && difference(whole, result, options.frames);
    if (problem)
      throw new Error(
        `The chunking changes the result. ${describeCut(chunks)}\nCompared with the uncut input, ${problem}`,
      );
    whole ??= result;
  }
  return whole as ChunkingResult<T>;
}
