export { acceptByteBodies } from './acceptByteBodies.js';
export { BodyBytes, type BodyBytesOptions } from './BodyBytes.js';
export { ByteStreamInterceptor } from './ByteStreamInterceptor.js';
export { type StreamResponseOptions, toStreamableFile } from './toStreamableFile.js';
