import { Observable, SchedulerLike, OperatorFunction } from 'rxjs';
import { Readable, Writable, Duplex } from 'node:stream';
import { B as BufferOptions } from './options.js';
interface FromFileOptions {
  start?: number;
  end?: number;
  chunkSize?: number;
}
declare function fromFile(path: string | URL, options?: FromFileOptions): Observable<Uint8Array>;
interface FromInputStreamOptions {
  destroy?: boolean;
}
declare function fromInputStream(
  input: Readable | (() => Readable),
  { destroy }?: FromInputStreamOptions,
): Observable<Uint8Array>;
interface FromOutputStreamOptions extends BufferOptions {
  highWaterMark?: number;
}
type Produce = (out: Writable, signal: AbortSignal) => unknown;
declare function fromOutputStream(produce: Produce | Duplex, options?: FromOutputStreamOptions): Observable<Uint8Array>;
interface OutputStreamToInputStreamOptions extends BufferOptions {
  pipeSize?: number;
  joinOnClose?: boolean;
  startImmediately?: boolean;
  scheduler?: SchedulerLike;
  afterClose?: () => unknown;
}
interface ReadingOutputStream<T> extends Writable {
  close(options?: { timeout?: number }): Promise<void>;
  getResult(): Promise<T>;
}
declare function outputStreamToInputStream<T>(
  doRead: (input: Readable) => T | PromiseLike<T>,
  options?: OutputStreamToInputStreamOptions,
): ReadingOutputStream<T>;
interface SpoolOptions extends BufferOptions {
  memoryBytes?: number;
  maxBytes?: number;
  dir?: string | URL;
  signal?: AbortSignal;
}
interface Spool {
  readonly bytes$: Observable<Uint8Array>;
  readonly slice: (start: number, end?: number) => Observable<Uint8Array>;
  readonly dispose: () => Promise<void>;
}
declare function spool(source: Observable<Uint8Array>, options?: SpoolOptions): Spool;
interface TapOutputStreamOptions extends BufferOptions {
  end?: boolean;
}
interface TappedOutputStream {
  stream: Writable;
  bytes$: Observable<Uint8Array>;
}
declare function tapOutputStream(target: Writable, options?: TapOutputStreamOptions): TappedOutputStream;
declare function throughStream(createStream: () => Duplex): OperatorFunction<Uint8Array, Uint8Array>;
interface ToFileOptions extends BufferOptions {
  mode?: number;
  signal?: AbortSignal;
}
declare function toFile(source: Observable<Uint8Array>, path: string | URL, options?: ToFileOptions): Promise<number>;
interface ToInputStreamOptions extends BufferOptions {
  highWaterMark?: number;
  signal?: AbortSignal;
}
declare function toInputStream(source: Observable<Uint8Array>, options?: ToInputStreamOptions): Readable;
interface ToOutputStreamOptions extends BufferOptions {
  end?: boolean;
  signal?: AbortSignal;
}
declare function toOutputStream(
  source: Observable<Uint8Array>,
  target: Writable,
  options?: ToOutputStreamOptions,
): Promise<number>;
export {
  type FromFileOptions,
  type FromInputStreamOptions,
  type FromOutputStreamOptions,
  type OutputStreamToInputStreamOptions,
  type ReadingOutputStream,
  type Spool,
  type SpoolOptions,
  type TapOutputStreamOptions,
  type TappedOutputStream,
  type ToFileOptions,
  type ToInputStreamOptions,
  type ToOutputStreamOptions,
  fromFile,
  fromInputStream,
  fromOutputStream,
  outputStreamToInputStream,
  spool,
  tapOutputStream,
  throughStream,
  toFile,
  toInputStream,
  toOutputStream,
};
