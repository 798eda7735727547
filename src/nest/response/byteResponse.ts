import type { Observable } from 'rxjs';
import type { ByteChunk } from '../../bytes/bytes.js';
import type { StreamResponseOptions } from './responseHeaders.js';

export interface StreamBytesOptions extends StreamResponseOptions {
  /** Default: the route's status. */
  status?: number;
  /** More headers, which an error response does not get. Those without a value are left out. */
  headers?: Record<string, string | number | readonly string[] | null | undefined>;
}

/** A body, with options that depend on the request. */
export interface ByteResponse extends StreamBytesOptions {
  /** Strings are sent as UTF-8. */
  body: Observable<ByteChunk | string>;
}

export interface ByteRange {
  start: number;
  /** The offset of the last byte: **inclusive**, as in HTTP and `fromFile`. */
  end: number;
}

/** Content of which a client may ask for any part. */
export interface RangedResponse extends Omit<StreamBytesOptions, 'length'> {
  /** The length of the whole, in bytes. */
  size: number;
  /** Gives exactly the bytes of a range, which is never empty and lies within `size`. */
  read: (range: ByteRange) => Observable<ByteChunk>;
  /** Changes whenever the bytes do. Quotes are added if it has none. Only a weak one, `W/"…"`, allows compression. */
  etag?: string;
  /** A date in the future is sent as the present. */
  lastModified?: Date;
}
