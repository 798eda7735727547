import { OperatorFunction } from 'rxjs';
import { B as ByteChunk } from './bytes.js';
interface ByteProgress {
  loaded: number;
  total: number | undefined;
  fraction: number | undefined;
}
interface TapProgressOptions {
  total?: number | undefined;
}
declare function tapProgress(
  report: (progress: ByteProgress) => void,
  { total }?: TapProgressOptions,
): OperatorFunction<ByteChunk, Uint8Array>;
export { type ByteProgress as B, type TapProgressOptions as T, tapProgress as t };
