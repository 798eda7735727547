import {
  FetchBackend,
  HttpBackend,
  HttpClient,
  HttpContext,
  type HttpEvent,
  HttpEventType,
  type HttpHeaderResponse,
  type HttpHeaders,
  type HttpParams,
  HttpXhrBackend,
} from '@angular/common/http';
import { type EnvironmentProviders, inject, makeEnvironmentProviders } from '@angular/core';
import { type Observable, tap } from 'rxjs';
import { type ByteProgress, progressOf } from '../slicing/tapProgress.js';
import { httpEventsToBytes } from './httpEventsToBytes.js';
import { STREAM_BODY, StreamingBackend } from './streamingBackend.js';

type ParamValue = string | number | boolean;

export interface DownloadOptions {
  /** Default `'GET'`. */
  method?: string;
  body?: unknown;
  headers?: HttpHeaders | Record<string, string | string[]>;
  params?: HttpParams | Record<string, ParamValue | readonly ParamValue[]>;
  context?: HttpContext;
  withCredentials?: boolean;
  /** Gets the status and headers before the first byte. */
  onResponse?: (response: HttpHeaderResponse) => void;
  /** Called before each chunk. `total` is known when the server sends an uncompressed Content-Length. */
  onProgress?: (progress: ByteProgress) => void;
}

/** A copy, because the caller may use the same context for ordinary requests. */
function streamingContext(given: HttpContext | undefined): HttpContext {
  const context = new HttpContext();
  if (given) for (const token of given.keys()) context.set(token, given.get(token));
  return context.set(STREAM_BODY, true);
}

/**
 * Downloads as a stream of bytes, through the application's interceptors. Provided by `provideHttpBytes()`.
 *
 * @example
 * readonly rows$ = inject(HttpBytes).download('/rows.ndjson').pipe(parseNdjson<Row>());
 */
export class HttpBytes {
  readonly #http = inject(HttpClient);

  constructor() {
    const backend = inject(HttpBackend);
    if (backend instanceof FetchBackend || backend instanceof HttpXhrBackend) {
      throw new Error('HttpBytes: nothing would stream. Put provideHttpBytes() after provideHttpClient()');
    }
  }

  /** Sends the request on each subscription, aborts it on unsubscribing, and fails with `HttpErrorResponse`. */
  download(url: string, options: DownloadOptions = {}): Observable<Uint8Array> {
    const { method = 'GET', onResponse, onProgress, context, ...request } = options;
    const report = (event: HttpEvent<unknown>): void => {
      if (event.type === HttpEventType.ResponseHeader) onResponse?.(event);
      if (event.type === HttpEventType.DownloadProgress) onProgress?.(progressOf(event.loaded, event.total));
    };
    return this.#http
      .request(method, url, {
        ...request,
        context: streamingContext(context),
        observe: 'events',
        reportProgress: true,
        responseType: 'arraybuffer',
        transferCache: false,
      })
      .pipe(tap(report), httpEventsToBytes());
  }
}

/**
 * Provides `HttpBytes`. Put it after `provideHttpClient()`. Other requests keep using Angular's own backend.
 *
 * @example
 * providers: [provideHttpClient(withInterceptors([auth])), provideHttpBytes()];
 */
export function provideHttpBytes(): EnvironmentProviders {
  return makeEnvironmentProviders([
    { provide: HttpBytes, useFactory: () => new HttpBytes() },
    {
      provide: HttpBackend,
      useFactory: () => new StreamingBackend(inject(FetchBackend, { optional: true }) ?? inject(HttpXhrBackend)),
    },
  ]);
}
