import { INestApplication, NestInterceptor, ExecutionContext, CallHandler, StreamableFile } from '@nestjs/common';
import { Observable } from 'rxjs';
import { B as ByteChunk } from './bytes.js';
import { B as BufferOptions } from './sinkOptions.js';
declare function acceptByteBodies(app: INestApplication, types?: readonly string[]): void;
interface BodyBytesOptions {
  maxBytes?: number;
  spool?:
    | boolean
    | {
        memoryBytes?: number;
        dir?: string | URL;
      };
}
declare function BodyBytes({ maxBytes, spool }?: BodyBytesOptions): ParameterDecorator;
interface StreamResponseOptions extends BufferOptions {
  type?: string;
  filename?: string;
  disposition?: 'attachment' | 'inline';
  length?: number;
}
interface StreamBytesOptions extends StreamResponseOptions {
  status?: number;
  headers?: Record<string, string | number | readonly string[] | null | undefined>;
}
interface ByteResponse extends StreamBytesOptions {
  body: Observable<ByteChunk | string>;
}
interface ByteRange {
  start: number;
  end: number;
}
interface RangedResponse extends Omit<StreamBytesOptions, 'length'> {
  size: number;
  read: (range: ByteRange) => Observable<ByteChunk>;
  etag?: string;
  lastModified?: Date;
}
declare class ByteStreamInterceptor implements NestInterceptor<unknown, unknown> {
  constructor(options?: StreamResponseOptions);
  intercept(context: ExecutionContext, next: CallHandler<unknown>): Observable<unknown>;
}
interface FileResponseOptions extends Omit<RangedResponse, 'size' | 'read'> {
  root?: string | URL;
}
declare function fileResponse(path: string | URL, options?: FileResponseOptions): Promise<RangedResponse>;
declare function StreamBytes(options?: StreamBytesOptions): MethodDecorator;
declare function toStreamableFile(source: Observable<ByteChunk>, options?: StreamResponseOptions): StreamableFile;
export {
  BodyBytes,
  type BodyBytesOptions,
  type ByteRange,
  type ByteResponse,
  ByteStreamInterceptor,
  type FileResponseOptions,
  type RangedResponse,
  StreamBytes,
  type StreamBytesOptions,
  type StreamResponseOptions,
  acceptByteBodies,
  fileResponse,
  toStreamableFile,
};
