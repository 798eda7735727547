import { Observable, OperatorFunction } from 'rxjs';
import { RunHelpers } from 'rxjs/testing';
type ByteValues = Record<string, string | Uint8Array>;
type MarbleSource = Observable<Uint8Array> & Pick<ReturnType<RunHelpers['cold']>, 'subscriptions'>;
interface ByteMarbleHelpers extends RunHelpers {
  coldBytes: (marbles: string, values?: ByteValues, error?: unknown) => MarbleSource;
  hotBytes: (marbles: string, values?: ByteValues, error?: unknown) => MarbleSource;
  expectBytes: (
    actual: Observable<Uint8Array>,
    subscriptionMarbles?: string,
  ) => {
    toBe: (marbles: string, values?: ByteValues, error?: unknown) => void;
  };
}
declare function byteMarbles<T>(test: (helpers: ByteMarbleHelpers) => T): T;
interface ChunkingOptions {
  seed?: number;
  runs?: number;
}
declare function chunkings(input: Uint8Array | string, options?: ChunkingOptions): Generator<Uint8Array[], void>;
interface CheckChunkingsOptions extends ChunkingOptions {
  frames?: boolean;
}
interface ChunkingResult<T> {
  values: T[];
  error?: unknown;
}
declare function checkChunkings<T>(
  input: Uint8Array | string,
  operator: OperatorFunction<Uint8Array, T>,
  options?: CheckChunkingsOptions,
): Promise<ChunkingResult<T>>;
declare function hex(digits: string): Uint8Array;
declare function assertMarbles(actual: unknown, expected: unknown): void;
export {
  type ByteMarbleHelpers,
  type ByteValues,
  type CheckChunkingsOptions,
  type ChunkingOptions,
  type ChunkingResult,
  type MarbleSource,
  assertMarbles,
  byteMarbles,
  checkChunkings,
  chunkings,
  hex,
};
