import { OperatorFunction } from 'rxjs';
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
): OperatorFunction<Uint8Array, Uint8Array>;
export { type ByteProgress as B, type TapProgressOptions as T, tapProgress as t };
