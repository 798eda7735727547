import { B as BufferOptions } from './options.js';
import { Observable, OperatorFunction, MonoTypeOperatorFunction } from 'rxjs';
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
type OwnedBytes = ReturnType<Uint8Array['slice']>;
interface CollectBytesOptions {
  maxBytes?: number;
  signal?: AbortSignal;
}
declare function collectBytes(source: Observable<Uint8Array>, options?: CollectBytesOptions): Promise<OwnedBytes>;
type Emitted<T> = T extends Uint8Array ? Uint8Array : T;
declare function fromAsyncIterable<T>(
  input: AsyncIterable<T> | ((signal: AbortSignal) => AsyncIterable<T>),
): Observable<Emitted<T>>;
interface FromBytesOptions {
  chunkSize?: number;
}
declare function fromBytes(input: Uint8Array | string, options?: FromBytesOptions): Observable<Uint8Array>;
declare function holdSource(options?: BufferOptions): () => void;
interface MapPacedOptions extends BufferOptions {
  concurrency?: number;
}
declare function mapPaced<T, R>(
  project: (value: T, index: number, signal: AbortSignal) => R | PromiseLike<R>,
  options?: MapPacedOptions,
): OperatorFunction<T, R>;
declare function toAsyncIterable<T>(source: Observable<T>, options?: BufferOptions): AsyncIterable<T>;
declare function unpaced<T>(): MonoTypeOperatorFunction<T>;
declare function limitBytes(maxBytes: number): OperatorFunction<Uint8Array, Uint8Array>;
declare function rechunk(size: number): OperatorFunction<Uint8Array, Uint8Array>;
declare function skipBytes(count: number): OperatorFunction<Uint8Array, Uint8Array>;
declare function takeBytes(count: number): OperatorFunction<Uint8Array, Uint8Array>;
declare function takeWhileAscii(match?: ByteMatch): OperatorFunction<Uint8Array, Uint8Array>;
interface BeforeNulOptions {
  unitSize?: 1 | 2 | 4;
}
interface UntilNulOptions extends BeforeNulOptions {
  required?: boolean;
}
declare function untilNul(options?: UntilNulOptions): OperatorFunction<Uint8Array, Uint8Array>;
declare function beforeNul(bytes: Uint8Array, options?: BeforeNulOptions | number): Uint8Array;
type LengthPrefix = 'u8' | `u${16 | 24 | 32 | 64}${'be' | 'le'}` | 'varint';
interface PrefixLengthOptions {
  prefix?: LengthPrefix;
  lengthOffset?: number;
  lengthAdjustment?: number;
}
declare function padFixed(size: number): OperatorFunction<Uint8Array | string, Uint8Array>;
declare function prefixLength(options?: PrefixLengthOptions): OperatorFunction<Uint8Array | string, Uint8Array>;
interface SplitFixedOptions {
  remainder?: 'emit' | 'error' | 'drop';
}
declare function splitFixed(size: number, options?: SplitFixedOptions): OperatorFunction<Uint8Array, Uint8Array>;
interface FrameLimitOptions {
  maxFrameBytes?: number;
}
interface SplitLengthPrefixedOptions extends PrefixLengthOptions, FrameLimitOptions {
  keepHeader?: boolean;
}
declare function splitLengthPrefixed(options?: SplitLengthPrefixedOptions): OperatorFunction<Uint8Array, Uint8Array>;
interface DecodeTextOptions {
  encoding?: string;
  fatal?: boolean;
}
interface SplitLinesOptions extends DecodeTextOptions {
  maxLineBytes?: number;
}
declare function splitLines(options?: SplitLinesOptions): OperatorFunction<Uint8Array | string, string>;
interface SplitOnOptions extends FrameLimitOptions {
  keepDelimiter?: boolean;
  remainder?: 'emit' | 'error' | 'drop';
}
declare function splitOn(delimiter: Delimiter, options?: SplitOnOptions): OperatorFunction<Uint8Array, Uint8Array>;
declare function decodeText(options?: DecodeTextOptions): OperatorFunction<Uint8Array, string>;
interface EncodeTextOptions {
  encoding?: string;
  encode?: (text: string) => Uint8Array;
  fatal?: boolean;
}
declare function encodeText(options?: EncodeTextOptions): OperatorFunction<string, Uint8Array>;
declare function parseNdjson<T = unknown>(options?: SplitLinesOptions): OperatorFunction<Uint8Array | string, T>;
interface SseEvent {
  data: string;
  event?: string;
  id?: string;
}
interface ParseSseOptions {
  maxEventBytes?: number;
  onRetry?: (milliseconds: number) => void;
  allowTruncated?: boolean;
  fatal?: boolean;
}
declare function parseSse(options?: ParseSseOptions): OperatorFunction<Uint8Array | string, SseEvent>;
interface SplitByEncodedLengthOptions {
  encoding?: string;
  boundary?: 'codePoint' | 'grapheme';
  encode?: (text: string) => {
    length: number;
  };
  fatal?: boolean;
}
declare function splitByEncodedLength<T extends Uint8Array | string>(
  maxBytes: number,
  options?: SplitByEncodedLengthOptions,
): OperatorFunction<T, T extends string ? string : Uint8Array>;
interface B64BetweenOptions {
  completeAtEnd?: boolean;
}
declare function b64Between(
  options?: B64BetweenOptions & {
    element?: string;
  },
): OperatorFunction<Uint8Array, Uint8Array>;
declare function b64Between(
  start: string | Uint8Array,
  end: string | Uint8Array,
  options?: B64BetweenOptions,
): OperatorFunction<Uint8Array, Uint8Array>;
interface B64BetweenAllOptions {
  maxSectionBytes?: number;
  required?: boolean;
  completeAtEnd?: boolean;
}
declare function b64BetweenAll(
  options?: B64BetweenAllOptions & {
    element?: string;
  },
): OperatorFunction<Uint8Array, Uint8Array>;
declare function b64BetweenAll(
  start: string | Uint8Array,
  end: string | Uint8Array,
  options?: Omit<B64BetweenAllOptions, 'completeAtEnd'>,
): OperatorFunction<Uint8Array, Uint8Array>;
declare function decodeBase64(): OperatorFunction<Uint8Array | string, Uint8Array>;
declare function decodeHex(): OperatorFunction<Uint8Array | string, Uint8Array>;
interface EncodeBase64Options {
  lineLength?: number;
  lineEnding?: '\n' | '\r\n';
  alphabet?: 'base64' | 'base64url';
  padding?: boolean;
}
declare function encodeBase64(options?: EncodeBase64Options): OperatorFunction<Uint8Array, Uint8Array>;
declare function encodeHex(): OperatorFunction<Uint8Array, Uint8Array>;
interface DeflateOptions {
  format?: 'gzip' | 'zlib' | 'raw';
  level?: number;
  flush?: boolean;
}
declare function deflate(options?: DeflateOptions): OperatorFunction<Uint8Array, Uint8Array>;
interface InflateSafeOptions {
  format?: 'auto' | 'gzip' | 'zlib' | 'raw' | 'maybe-gzip';
  maxOutputBytes?: number;
  maxRatio?: number;
  dictionary?: Uint8Array | string;
  trailing?: 'error' | 'ignore' | ((bytes: Uint8Array) => void);
  allowTruncated?: boolean;
}
declare function inflateSafe(options?: InflateSafeOptions): OperatorFunction<Uint8Array, Uint8Array>;
interface ByteReaderOptions extends BufferOptions {
  maxReadBytes?: number;
  timeout?: number;
}
type ByteOrder = 'be' | 'le';
declare class ByteReader {
  constructor(source: Observable<Uint8Array>, options?: ByteReaderOptions);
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
): OperatorFunction<Uint8Array, T>;
declare function fromBlob(blob: Blob): Observable<Uint8Array>;
interface FromFetchBytesOptions extends RequestInit {
  onResponse?: (response: Response) => void;
}
declare class HttpStatusError extends Error {
  readonly name: string;
  readonly status: number;
  readonly response: Response;
  constructor(response: Response);
}
declare function fromFetchBytes(input: string | URL | Request, options?: FromFetchBytesOptions): Observable<Uint8Array>;
interface FromReadableStreamOptions {
  cancel?: boolean;
}
declare function fromReadableStream(
  input: ReadableStream<Uint8Array> | (() => ReadableStream<Uint8Array>),
  { cancel }?: FromReadableStreamOptions,
): Observable<Uint8Array>;
declare function throughWeb(
  createStream: () => {
    readable: ReadableStream<Uint8Array>;
    writable: WritableStream<OwnedBytes>;
  },
): OperatorFunction<Uint8Array, Uint8Array>;
declare function toReadableStream(source: Observable<Uint8Array>, options?: BufferOptions): ReadableStream<Uint8Array>;
interface ToWritableStreamOptions extends BufferOptions {
  end?: boolean;
  signal?: AbortSignal;
}
declare function toWritableStream(
  source: Observable<Uint8Array>,
  target: WritableStream<OwnedBytes>,
  options?: ToWritableStreamOptions,
): Promise<number>;
export {
  type B64BetweenAllOptions,
  type B64BetweenOptions,
  type BeforeNulOptions,
  BufferOptions,
  type ByteMatch,
  type ByteOrder,
  ByteReader,
  type ByteReaderOptions,
  ByteStreamError,
  type ByteStreamErrorCode,
  type ByteStreamErrorDetails,
  type CollectBytesOptions,
  type DecodeTextOptions,
  type DeflateOptions,
  type Delimiter,
  type EncodeBase64Options,
  type EncodeTextOptions,
  type FromBytesOptions,
  type FromFetchBytesOptions,
  type FromReadableStreamOptions,
  HttpStatusError,
  type InflateSafeOptions,
  type LengthPrefix,
  type MapPacedOptions,
  type ParseSseOptions,
  type PrefixLengthOptions,
  type SplitByEncodedLengthOptions,
  type SplitFixedOptions,
  type SplitLengthPrefixedOptions,
  type SplitLinesOptions,
  type SplitOnOptions,
  type SseEvent,
  type ToWritableStreamOptions,
  type UntilNulOptions,
  b64Between,
  b64BetweenAll,
  beforeNul,
  collectBytes,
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
  inflateSafe,
  limitBytes,
  mapPaced,
  padFixed,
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
  toAsyncIterable,
  toReadableStream,
  toWritableStream,
  unpaced,
  untilNul,
};
