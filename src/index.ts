export type { ByteMatch } from './bytes/byteClass.js';
export type { ByteChunk } from './bytes/bytes.js';
export { ByteStreamError, type ByteStreamErrorCode, type ByteStreamErrorDetails } from './bytes/error.js';
export type { Delimiter } from './bytes/matcher.js';
export type { BufferOptions } from './pacing/sinkOptions.js';

export * from './base64/public.js';
export * from './compression/public.js';
export * from './documents/public.js';
export * from './flow/public.js';
export * from './framing/public.js';
export * from './reader/public.js';
export * from './slicing/public.js';
export * from './text/public.js';
export * from './web/public.js';
