export { acceptByteBodies } from './acceptByteBodies.js';
export { BodyBytes, type BodyBytesOptions } from './BodyBytes.js';
export type { ByteRange, ByteResponse, RangedResponse, StreamBytesOptions } from './response/byteResponse.js';
export { ByteStreamInterceptor } from './ByteStreamInterceptor.js';
export { fileResponse, type FileResponseOptions } from './fileResponse.js';
export type { StreamResponseOptions } from './response/responseHeaders.js';
export { StreamBytes } from './StreamBytes.js';
export { toStreamableFile } from './toStreamableFile.js';
