import { INestApplication, StreamableFile, NestInterceptor, ExecutionContext, CallHandler } from '@nestjs/common';
import { Observable } from 'rxjs';
import { B as BufferOptions } from './options.js';
declare function acceptByteBodies(app: INestApplication, types?: readonly string[]): void;
interface BodyBytesOptions {
  maxBytes?: number;
}
declare function BodyBytes({ maxBytes }?: BodyBytesOptions): ParameterDecorator;
interface StreamResponseOptions extends BufferOptions {
  type?: string;
  filename?: string;
  disposition?: 'attachment' | 'inline';
  length?: number;
}
declare function toStreamableFile(source: Observable<Uint8Array>, options?: StreamResponseOptions): StreamableFile;
declare class ByteStreamInterceptor implements NestInterceptor<unknown, unknown> {
  constructor(options?: StreamResponseOptions);
  intercept(context: ExecutionContext, next: CallHandler<unknown>): Observable<unknown>;
}
export {
  BodyBytes,
  type BodyBytesOptions,
  ByteStreamInterceptor,
  type StreamResponseOptions,
  acceptByteBodies,
  toStreamableFile,
};
