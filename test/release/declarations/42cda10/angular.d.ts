import { EnvironmentProviders } from '@angular/core';
import { Observable, OperatorFunction } from 'rxjs';
import { B as ByteChunk } from './bytes.js';
import { HttpHeaders, HttpParams, HttpContext, HttpHeaderResponse, HttpEvent } from '@angular/common/http';
import { B as ByteProgress } from './tapProgress.js';
type ParamValue = string | number | boolean;
interface FetchOptions {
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
interface TransferOptions extends FetchOptions {
  headers?: HttpHeaders | Record<string, string | string[]>;
  params?: HttpParams | Record<string, ParamValue | readonly ParamValue[]>;
  context?: HttpContext;
  withCredentials?: boolean;
  timeout?: number;
  gather?: boolean;
  maxGatherBytes?: number;
  onResponse?: (response: HttpHeaderResponse) => void;
}
interface DownloadOptions extends TransferOptions {
  method?: string;
  body?: unknown;
  onProgress?: (progress: ByteProgress) => void;
}
interface UploadOptions extends TransferOptions {
  method?: string;
  responseType?: 'json' | 'text';
  onProgress?: (progress: ByteProgress) => void;
}
declare class HttpBytes {
  download(url: string, options?: DownloadOptions): Observable<Uint8Array>;
  upload(
    url: string,
    body: Observable<ByteChunk> | Blob,
    options: UploadOptions & {
      responseType: 'text';
    },
  ): Observable<string>;
  upload<T = unknown>(url: string, body: Observable<ByteChunk> | Blob, options?: UploadOptions): Observable<T>;
}
declare function provideHttpBytes(): EnvironmentProviders;
declare function httpEventsToBytes(): OperatorFunction<HttpEvent<unknown>, Uint8Array>;
export { type DownloadOptions, HttpBytes, type UploadOptions, httpEventsToBytes, provideHttpBytes };
