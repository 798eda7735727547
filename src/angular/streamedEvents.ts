import type { HttpDownloadProgressEvent } from '@angular/common/http';

/** A progress event that carries the chunk it reports, so that the bytes pass through interceptors like any event. */
export interface ChunkEvent extends HttpDownloadProgressEvent {
  bytes: Uint8Array;
}

/** Stands in the final response for a body that was streamed, so that a replay from a cache is not taken for an empty body. */
export class StreamedBody {
  constructor(readonly byteLength: number) {}
}
