import { HttpHeaders, HttpParams, HttpContext, HttpHeaderResponse, HttpEvent } from '@angular/common/http';
import { EnvironmentProviders } from '@angular/core';
import { Observable, OperatorFunction } from 'rxjs';
import { B as ByteProgress } from './tapProgress.js';
type ParamValue = string | number | boolean;
interface DownloadOptions {
  method?: string;
  body?: unknown;
  headers?: HttpHeaders | Record<string, string | string[]>;
  params?: HttpParams | Record<string, ParamValue | readonly ParamValue[]>;
  context?: HttpContext;
  withCredentials?: boolean;
  onResponse?: (response: HttpHeaderResponse) => void;
  onProgress?: (progress: ByteProgress) => void;
}
declare class HttpBytes {
  constructor();
  download(url: string, options?: DownloadOptions): Observable<Uint8Array>;
}
declare function provideHttpBytes(): EnvironmentProviders;
declare function httpEventsToBytes(): OperatorFunction<HttpEvent<unknown>, Uint8Array>;
export { type DownloadOptions, HttpBytes, httpEventsToBytes, provideHttpBytes };
