import type { HttpContext, HttpHeaderResponse, HttpHeaders, HttpParams } from '@angular/common/http';
import type { ByteProgress } from '../slicing/tapProgress.js';

type ParamValue = string | number | boolean;

/** As in `fetch`. Angular has them from version 20, and `HttpBytes` honours them on every version. */
export interface FetchOptions {
  cache?: RequestCache;
  credentials?: RequestCredentials;
  integrity?: string;
  keepalive?: boolean;
  mode?: RequestMode;
  priority?: 'auto' | 'high' | 'low';
  redirect?: RequestRedirect;
  referrer?: string;
  referrerPolicy?: ReferrerPolicy;
}

export interface TransferOptions extends FetchOptions {
  headers?: HttpHeaders | Record<string, string | string[]>;
  params?: HttpParams | Record<string, ParamValue | readonly ParamValue[]>;
  context?: HttpContext;
  withCredentials?: boolean;
  /** Milliseconds from sending the request to the last byte of the response. */
  timeout?: number;
  /** Whether a body that is a stream is gathered into a `Blob` first. Default true in a browser, false on a server. */
  gather?: boolean;
  /** How much may be gathered, before `LIMIT`. Default 256 MiB. */
  maxGatherBytes?: number;
  /** Gets the status and headers of a 2xx response, before its body. */
  onResponse?: (response: HttpHeaderResponse) => void;
}

export interface DownloadOptions extends TransferOptions {
  /** Default `'GET'`. */
  method?: string;
  /** As in `HttpClient`. A typed array, an Observable, a `ReadableStream` or an async iterable is sent as its bytes. */
  body?: unknown;
  /** Called before each chunk. `total` is known when the server sends an uncompressed Content-Length. */
  onProgress?: (progress: ByteProgress) => void;
}

export interface UploadOptions extends TransferOptions {
  /** Default `'POST'`. */
  method?: string;
  /** How the answer is read. Default `'json'`. */
  responseType?: 'json' | 'text';
  /** Reports the bytes sent. `total` is known for a gathered body, and at the end of a streamed one. */
  onProgress?: (progress: ByteProgress) => void;
}
