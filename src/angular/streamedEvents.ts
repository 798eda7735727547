import type { HttpDownloadProgressEvent, HttpHeaders, HttpUserEvent } from '@angular/common/http';

/** A progress event that carries the chunk it reports, so that the bytes pass through interceptors like any event. */
export interface ChunkEvent extends HttpDownloadProgressEvent {
  bytes: Uint8Array;
}

/** Follows the last chunk. It shows that the body is whole, whatever an interceptor makes of the final response. */
export interface EndEvent extends HttpUserEvent<unknown> {
  streamedBytes: number;
}

/** Stands in the final response for a body that was streamed, so that a replay from a cache is not taken for an empty body. */
export interface StreamedBody {
  streamedBytes: number;
}

/** The length of each streamed response, by its headers, which a clone keeps when it drops the placeholder. */
export const streamedLengths = /* @__PURE__ */ new WeakMap<HttpHeaders, number>();

/** Goes by shape, so that it knows a copy too. */
export function countsStreamedBytes(value: unknown): value is EndEvent | StreamedBody {
  return typeof (value as Partial<StreamedBody> | null | undefined)?.streamedBytes === 'number';
}
