import { B as ByteChunk, O as OwnedBytes } from './bytes.js';
import { B as BufferOptions } from './sinkOptions.js';
import {
  OperatorFunction,
  ObservableInput,
  ObservedValueOf,
  Observable,
  SchedulerLike,
  MonoTypeOperatorFunction,
} from 'rxjs';
export { B as ByteProgress, T as TapProgressOptions, t as tapProgress } from './tapProgress.js';
type ByteMatch = 'letters' | 'digits' | 'alphanumeric' | 'printable' | ((byte: number) => boolean);
type ByteStreamErrorCode =
  | 'TRUNCATED'
  | 'INVALID_DATA'
  | 'CHECKSUM'
  | 'TRAILING_DATA'
  | 'NEEDS_DICTIONARY'
  | 'NOT_FOUND'
  | 'LIMIT'
  | 'OVERFLOW'
  | 'TIMEOUT'
  | 'CLOSED';
interface ByteStreamErrorDetails {
  offset?: number | undefined;
  limit?: number | undefined;
  line?: number | undefined;
  cause?: unknown;
}
declare class ByteStreamError extends Error {
  readonly name: string;
  readonly code: ByteStreamErrorCode;
  readonly operator: string;
  readonly offset?: number;
  readonly limit?: number;
  readonly line?: number;
  readonly cause?: unknown;
  constructor(code: ByteStreamErrorCode, operator: string, message: string, details?: ByteStreamErrorDetails);
  static [Symbol.hasInstance](value: unknown): boolean;
}
type Delimiter = number | string | Uint8Array;
interface DecodeBase64Options {
  strict?: boolean;
}
declare function decodeBase64(options?: DecodeBase64Options): OperatorFunction<ByteChunk | string, Uint8Array>;
declare function decodeHex(): OperatorFunction<ByteChunk | string, Uint8Array>;
interface EncodeBase64Options {
  lineLength?: number;
  lineEnding?: '\n' | '\r\n';
  alphabet?: 'base64' | 'base64url';
  padding?: boolean;
}
declare function encodeBase64(options?: EncodeBase64Options): OperatorFunction<ByteChunk, Uint8Array>;
declare function encodeHex(): OperatorFunction<ByteChunk, Uint8Array>;
interface DeflateOptions {
  format?: 'gzip' | 'zlib' | 'raw';
  level?: number;
  flush?: boolean;
}
declare function deflate(options?: DeflateOptions): OperatorFunction<ByteChunk, Uint8Array>;
interface InflateMessagesOptions {
  format?: 'raw' | 'zlib';
  maxOutputBytes?: number;
  dictionary?: Uint8Array | string;
}
declare function inflateMessages(options?: InflateMessagesOptions): OperatorFunction<ByteChunk, Uint8Array>;
interface InflateSafeOptions {
  format?: 'auto' | 'gzip' | 'zlib' | 'raw' | 'maybe-gzip';
  maxOutputBytes?: number;
  maxRatio?: number;
  dictionary?: Uint8Array | string;
  trailing?: 'error' | 'ignore' | ((bytes: Uint8Array) => void);
  allowTruncated?: boolean;
  onTruncated?: (error: ByteStreamError) => void;
}
declare function inflateSafe(options?: InflateSafeOptions): OperatorFunction<ByteChunk, Uint8Array>;
interface DocumentOptions {
  encoding?: string;
  bom?: boolean;
  maxDepth?: number;
}
interface KeyOptions {
  key?: string | readonly string[];
  fromRoot?: boolean;
}
interface B64Selector extends DocumentOptions, KeyOptions {
  element?: string;
  where?: Readonly<Record<string, string>>;
  attribute?: string;
  children?: 'error' | 'skip';
  join?: boolean;
}
interface SectionOptions {
  strict?: boolean;
  maxSectionBytes?: number;
}
interface B64BetweenOptions extends SectionOptions {
  completeAtEnd?: boolean;
}
declare function b64Between(options?: B64BetweenOptions & B64Selector): OperatorFunction<ByteChunk, Uint8Array>;
declare function b64Between(
  start: string | Uint8Array,
  end: string | Uint8Array,
  options?: B64BetweenOptions,
): OperatorFunction<ByteChunk, Uint8Array>;
interface B64BetweenAllOptions extends SectionOptions {
  required?: boolean;
  completeAtEnd?: boolean;
}
declare function b64BetweenAll(options?: B64BetweenAllOptions & B64Selector): OperatorFunction<ByteChunk, Uint8Array>;
declare function b64BetweenAll(
  start: string | Uint8Array,
  end: string | Uint8Array,
  options?: Omit<B64BetweenAllOptions, 'completeAtEnd'>,
): OperatorFunction<ByteChunk, Uint8Array>;
type InnerInput = ObservableInput<unknown> | ByteChunk;
type InnerValue<O> = unknown extends O ? O : O extends ByteChunk ? O : ObservedValueOf<O>;
type FieldPath = string | readonly string[];
interface B64PartsOptions<Field extends string = never> extends B64Selector, SectionOptions, BufferOptions {
  fields?: Readonly<Record<Field, FieldPath>>;
  maxFieldBytes?: number;
  required?: boolean;
  completeAtEnd?: boolean;
}
interface B64Part<Field extends string = never> {
  readonly index: number;
  readonly fields: Record<Field, string | undefined>;
  readonly bytes$: Observable<Uint8Array>;
}
declare function b64Parts<Field extends string = never, O extends InnerInput = InnerInput>(
  options: B64PartsOptions<Field>,
  project: (part: B64Part<Field>) => O,
): OperatorFunction<ByteChunk, InnerValue<O>>;
interface ParseJsonArrayOptions extends DocumentOptions, KeyOptions {
  maxItemBytes?: number;
  required?: boolean;
}
declare function parseJsonArray<T = unknown>(options?: ParseJsonArrayOptions): OperatorFunction<ByteChunk, T>;
interface BufferPacedOptions extends BufferOptions {
  maxWaitMs?: number;
  scheduler?: SchedulerLike;
}
declare function bufferPaced<T>(count: number, options?: BufferPacedOptions): OperatorFunction<T, T[]>;
interface CollectBytesOptions {
  maxBytes?: number;
  signal?: AbortSignal;
}
declare function collectBytes(source: Observable<ByteChunk>, options?: CollectBytesOptions): Promise<OwnedBytes>;
declare function holdSource(options?: BufferOptions): () => void;
interface MapPacedOptions extends BufferOptions {
  concurrency?: number;
}
declare function mapPaced<T, R extends Observable<unknown>>(
  project: (value: T, index: number, signal: AbortSignal) => R | PromiseLike<R>,
  ...options: [R] extends [never] ? never : unknown extends R ? never : [options?: MapPacedOptions]
): OperatorFunction<T, R>;
declare function mapPaced<T, R>(
  project: (value: T, index: number, signal: AbortSignal) => R | PromiseLike<R>,
  options?: MapPacedOptions,
): OperatorFunction<T, R>;
declare function mergeMapPaced<T, O extends InnerInput>(
  project: (value: T, index: number) => O,
  concurrency?: number,
  options?: BufferOptions,
): OperatorFunction<T, InnerValue<O>>;
interface TimeSlicedOptions extends BufferOptions {
  ms?: number;
}
declare function timeSliced<T>(options?: TimeSlicedOptions): MonoTypeOperatorFunction<T>;
interface ToAsyncIterableOptions extends BufferOptions {
  signal?: AbortSignal;
}
declare function toAsyncIterable<T>(source: Observable<T>, options?: ToAsyncIterableOptions): AsyncIterable<T>;
declare function unpaced<T>(): MonoTypeOperatorFunction<T>;
declare function concatMapPaced<T, O extends InnerInput>(
  project: (value: T, index: number) => O,
  options?: BufferOptions,
): OperatorFunction<T, InnerValue<O>>;
type Emitted<T> = T extends Uint8Array ? Uint8Array : T;
declare function fromAsyncIterable<T>(
  input: AsyncIterable<T> | ((signal: AbortSignal) => AsyncIterable<T>),
): Observable<Emitted<T>>;
interface ByteCodec<T> {
  push(chunk: Uint8Array): Iterable<T>;
  finish?(): Iterable<T> | void;
}
declare function createByteOperator<T>(
  name: string,
  createCodec: () => ByteCodec<T>,
): OperatorFunction<ByteChunk, Emitted<T>>;
interface FromBytesOptions {
  chunkSize?: number;
}
declare function fromBytes(input: ByteChunk | string, options?: FromBytesOptions): Observable<Uint8Array>;
type LengthPrefix = 'u8' | `u${16 | 24 | 32 | 64}${'be' | 'le'}` | 'varint';
interface PrefixLengthOptions {
  prefix?: LengthPrefix;
  lengthOffset?: number;
  lengthAdjustment?: number;
}
declare function padFixed(size: number): OperatorFunction<ByteChunk | string, Uint8Array>;
declare function prefixLength(options?: PrefixLengthOptions): OperatorFunction<ByteChunk | string, Uint8Array>;
interface SplitFixedOptions {
  remainder?: 'emit' | 'error' | 'drop';
}
declare function splitFixed(size: number, options?: SplitFixedOptions): OperatorFunction<ByteChunk, Uint8Array>;
type Remainder = 'emit' | 'error' | 'drop';
interface FrameLimitOptions {
  maxFrameBytes?: number;
}
interface SplitLengthPrefixedOptions extends PrefixLengthOptions, FrameLimitOptions {
  keepHeader?: boolean;
  magic?: Delimiter;
  onSkip?: (error: ByteStreamError) => void;
}
declare function splitLengthPrefixed(options?: SplitLengthPrefixedOptions): OperatorFunction<ByteChunk, Uint8Array>;
interface SplitOnOptions extends FrameLimitOptions {
  keepDelimiter?: boolean;
  remainder?: 'emit' | 'error' | 'drop';
  onSkip?: (error: ByteStreamError) => void;
}
declare function splitOn(delimiter: Delimiter, options?: SplitOnOptions): OperatorFunction<ByteChunk, Uint8Array>;
interface ByteReaderOptions extends BufferOptions {
  maxReadBytes?: number;
  timeout?: number;
}
type ByteOrder = 'be' | 'le';
declare class ByteReader {
  constructor(source: Observable<ByteChunk>, options?: ByteReaderOptions);
  get position(): number;
  get available(): number;
  read(max?: number): Promise<Uint8Array | null>;
  readFully(count: number): Promise<Uint8Array>;
  peek(count: number): Promise<Uint8Array>;
  readUntil(delimiter: Delimiter): Promise<Uint8Array>;
  readWhile(match: ByteMatch): Promise<Uint8Array>;
  readUint8(): Promise<number>;
  readInt8(): Promise<number>;
  readUint16(order?: ByteOrder): Promise<number>;
  readInt16(order?: ByteOrder): Promise<number>;
  readUint32(order?: ByteOrder): Promise<number>;
  readInt32(order?: ByteOrder): Promise<number>;
  readBigUint64(order?: ByteOrder): Promise<bigint>;
  readBigInt64(order?: ByteOrder): Promise<bigint>;
  readFloat32(order?: ByteOrder): Promise<number>;
  readFloat64(order?: ByteOrder): Promise<number>;
  skip(count: number): Promise<void>;
  alignTo(size: number): Promise<void>;
  atEnd(): Promise<boolean>;
  within<T>(count: number, parse: (reader: ByteReader) => T | PromiseLike<T>): Promise<T>;
  unread(bytes: Uint8Array): void;
  mark(limit?: number): void;
  reset(): void;
  rest(): Observable<Uint8Array>;
  close(): void;
}
declare function readWith<T>(
  parse: (reader: ByteReader) => AsyncIterable<T>,
  options?: ByteReaderOptions,
): OperatorFunction<ByteChunk, T>;
declare function limitBytes(maxBytes: number): OperatorFunction<ByteChunk, Uint8Array>;
declare function rechunk(size: number): OperatorFunction<ByteChunk, Uint8Array>;
declare function skipBytes(count: number): OperatorFunction<ByteChunk, Uint8Array>;
declare function takeBytes(count: number): OperatorFunction<ByteChunk, Uint8Array>;
declare function takeWhileAscii(match?: ByteMatch): OperatorFunction<ByteChunk, Uint8Array>;
interface BeforeNulOptions {
  unitSize?: 1 | 2 | 4;
}
interface UntilNulOptions extends BeforeNulOptions {
  required?: boolean;
}
declare function untilNul(options?: UntilNulOptions): OperatorFunction<ByteChunk, Uint8Array>;
declare function beforeNul(bytes: Uint8Array, options?: BeforeNulOptions | number): Uint8Array;
interface DecodeTextOptions {
  encoding?: string;
  fatal?: boolean;
  bom?: boolean;
}
declare function decodeText(options?: DecodeTextOptions): OperatorFunction<ByteChunk, string>;
interface EncodeTextOptions {
  encoding?: string;
  encode?: (text: string) => Uint8Array;
  fatal?: boolean;
}
declare function encodeText(options?: EncodeTextOptions): OperatorFunction<string, Uint8Array>;
interface SplitLinesOptions extends DecodeTextOptions {
  maxLineBytes?: number;
  onSkip?: (error: ByteStreamError) => void;
}
declare function splitLines(options?: SplitLinesOptions): OperatorFunction<ByteChunk | string, string>;
declare function parseNdjson<T = unknown>(options?: SplitLinesOptions): OperatorFunction<ByteChunk | string, T>;
interface SseEvent {
  data: string;
  event?: string;
  id?: string;
}
interface ParseSseOptions extends DecodeTextOptions {
  maxEventBytes?: number;
  onRetry?: (milliseconds: number) => void;
  onLastEventId?: (id: string) => void;
  remainder?: Remainder;
  allowTruncated?: boolean;
}
declare function parseSse(options?: ParseSseOptions): OperatorFunction<ByteChunk | string, SseEvent>;
interface SplitByEncodedLengthOptions {
  encoding?: string;
  boundary?: 'codePoint' | 'grapheme' | 'word';
  encode?: (text: string) => {
    length: number;
  };
  fatal?: boolean;
  bom?: boolean;
}
declare function splitByEncodedLength<T extends ByteChunk | string>(
  maxBytes: number,
  options?: SplitByEncodedLengthOptions,
): OperatorFunction<T, T extends string ? string : Uint8Array>;
declare function throughWeb(
  createStream: () => {
    readable: ReadableStream<ByteChunk>;
    writable: WritableStream<OwnedBytes>;
  },
): OperatorFunction<ByteChunk, Uint8Array>;
declare function toReadableStream(source: Observable<ByteChunk>, options?: BufferOptions): ReadableStream<Uint8Array>;
interface ToWritableStreamOptions extends BufferOptions {
  end?: boolean;
  signal?: AbortSignal;
}
declare function toWritableStream(
  source: Observable<ByteChunk>,
  target: WritableStream<OwnedBytes>,
  options?: ToWritableStreamOptions,
): Promise<number>;
declare function fromBlob(blob: Blob): Observable<Uint8Array>;
interface FromFetchBytesOptions extends RequestInit {
  onResponse?: (response: Response) => void;
}
interface FromFetchBytesUploadOptions extends Omit<FromFetchBytesOptions, 'body'>, BufferOptions {
  body?: Observable<ByteChunk> | RequestInit['body'];
  maxGatherBytes?: number;
}
declare class HttpStatusError extends Error {
  readonly name: string;
  readonly status: number;
  readonly response: Response;
  constructor(response: Response);
}
declare function fromFetchBytes(
  input: string | URL | Request,
  options?: FromFetchBytesOptions | FromFetchBytesUploadOptions,
): Observable<Uint8Array>;
interface FromReadableStreamOptions {
  cancel?: boolean;
}
declare function fromReadableStream(
  input: ReadableStream<ByteChunk> | (() => ReadableStream<ByteChunk>),
  { cancel }?: FromReadableStreamOptions,
): Observable<Uint8Array>;
interface CollectBlobOptions {
  type?: string;
  maxBytes?: number;
  signal?: AbortSignal;
}
declare function collectBlob(source: Observable<ByteChunk>, options?: CollectBlobOptions): Promise<Blob>;
export {
  type B64BetweenAllOptions,
  type B64BetweenOptions,
  type B64Part,
  type B64PartsOptions,
  type B64Selector,
  type BeforeNulOptions,
  BufferOptions,
  type BufferPacedOptions,
  ByteChunk,
  type ByteCodec,
  type ByteMatch,
  type ByteOrder,
  ByteReader,
  type ByteReaderOptions,
  ByteStreamError,
  type ByteStreamErrorCode,
  type ByteStreamErrorDetails,
  type CollectBlobOptions,
  type CollectBytesOptions,
  type DecodeBase64Options,
  type DecodeTextOptions,
  type DeflateOptions,
  type Delimiter,
  type EncodeBase64Options,
  type EncodeTextOptions,
  type FromBytesOptions,
  type FromFetchBytesOptions,
  type FromFetchBytesUploadOptions,
  type FromReadableStreamOptions,
  HttpStatusError,
  type InflateMessagesOptions,
  type InflateSafeOptions,
  type LengthPrefix,
  type MapPacedOptions,
  type ParseJsonArrayOptions,
  type ParseSseOptions,
  type PrefixLengthOptions,
  type SplitByEncodedLengthOptions,
  type SplitFixedOptions,
  type SplitLengthPrefixedOptions,
  type SplitLinesOptions,
  type SplitOnOptions,
  type SseEvent,
  type TimeSlicedOptions,
  type ToAsyncIterableOptions,
  type ToWritableStreamOptions,
  type UntilNulOptions,
  b64Between,
  b64BetweenAll,
  b64Parts,
  beforeNul,
  bufferPaced,
  collectBlob,
  collectBytes,
  concatMapPaced,
  createByteOperator,
  decodeBase64,
  decodeHex,
  decodeText,
  deflate,
  encodeBase64,
  encodeHex,
  encodeText,
  fromAsyncIterable,
  fromBlob,
  fromBytes,
  fromFetchBytes,
  fromReadableStream,
  holdSource,
  inflateMessages,
  inflateSafe,
  limitBytes,
  mapPaced,
  mergeMapPaced,
  padFixed,
  parseJsonArray,
  parseNdjson,
  parseSse,
  prefixLength,
  readWith,
  rechunk,
  skipBytes,
  splitByEncodedLength,
  splitFixed,
  splitLengthPrefixed,
  splitLines,
  splitOn,
  takeBytes,
  takeWhileAscii,
  throughWeb,
  timeSliced,
  toAsyncIterable,
  toReadableStream,
  toWritableStream,
  unpaced,
  untilNul,
};
