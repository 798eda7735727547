import { XhrFactory } from '@angular/common';
import { HttpClient, type HttpEvent, HttpEventType, type HttpResponse, HttpXhrBackend } from '@angular/common/http';
import {
  DestroyRef,
  EnvironmentInjector,
  type EnvironmentProviders,
  inject,
  InjectionToken,
  makeEnvironmentProviders,
  NgZone,
} from '@angular/core';
import {
  defer,
  filter,
  isObservable,
  map,
  mergeMap,
  type Observable,
  ReplaySubject,
  takeLast,
  takeUntil,
  throwIfEmpty,
} from 'rxjs';
import type { ByteChunk } from '../bytes/bytes.js';
import { ByteStreamError } from '../bytes/error.js';
import { DEFAULT_MAX_BUFFER_BYTES } from '../bytes/limits.js';
import { checkChoice, checkCount, checkFunction, checkLimit } from '../bytes/options.js';
import { callBack } from './callbacks.js';
import { httpEventsToBytes } from './httpEventsToBytes.js';
import type { DownloadOptions, UploadOptions } from './options.js';
import { checkProviderOrder } from './providerOrder.js';
import { gathered, sendable, streamOf } from './requestBody.js';
import { routeToSenders } from './routing.js';
import { type Application, send, type Transfer } from './send.js';
import { contextWith, isSideRequest, type Sender } from './sender.js';
import { StreamedUpload } from './streamedUpload.js';
import { activeZone, workOutside } from './zone.js';

type RequestOptions = DownloadOptions & { method: string; responseType: 'arraybuffer' | 'json' | 'text' };

function injectApplication(): Application {
  const destroyed$ = new ReplaySubject<void>(1);
  inject(DestroyRef).onDestroy(() => destroyed$.next());
  // A server's stand-in for XMLHttpRequest is not global, and cannot send a Blob.
  const hasXhr = typeof XMLHttpRequest === 'function' && inject(XhrFactory, { optional: true });
  const xhr = hasXhr ? inject(HttpXhrBackend, { optional: true }) : null;
  return { zone: inject(NgZone, { optional: true }), xhr, destroyed$ };
}

/**
 * Downloads and uploads streams of bytes, through the application's interceptors. Provided by `provideHttpBytes()`.
 *
 * @example
 * readonly rows$ = inject(HttpBytes).download('/rows.ndjson').pipe(parseNdjson<Row>());
 */
export class HttpBytes {
  readonly #http = inject(HttpClient);
  readonly #application = injectApplication();
  readonly #canStreamBodies = routeToSenders(inject(EnvironmentInjector));

  /** Sends the request on each subscription, aborts it on unsubscribing, and fails with `HttpErrorResponse`. */
  download(url: string, options: DownloadOptions = {}): Observable<Uint8Array> {
    const { method = 'GET' } = options;
    return this.#request('HttpBytes.download', url, { ...options, method, responseType: 'arraybuffer' }).pipe(
      callBack(options, HttpEventType.DownloadProgress),
      httpEventsToBytes(),
    );
  }

  /**
   * Sends the bytes on each subscription, and emits the server's answer once. A browser gathers them first.
   *
   * @example
   * http.upload<Receipt>('/import', fromBlob(file).pipe(deflate()), { onProgress: ({ fraction }) => bar.set(fraction) });
   */
  upload(
    url: string,
    body: Observable<ByteChunk> | Blob,
    options: UploadOptions & { responseType: 'text' },
  ): Observable<string>;
  upload<T = unknown>(url: string, body: Observable<ByteChunk> | Blob, options?: UploadOptions): Observable<T>;
  upload(url: string, body: Observable<ByteChunk> | Blob, options: UploadOptions = {}): Observable<unknown> {
    const operator = 'HttpBytes.upload';
    if (!isObservable(body) && !(body instanceof Blob)) {
      throw new TypeError(
        `${operator}: the body must be an Observable of bytes or a Blob. For an array, use fromBytes`,
      );
    }
    const { method = 'POST', responseType = 'json' } = options;
    checkChoice(operator, 'responseType', responseType, ['json', 'text']);
    return this.#request(operator, url, { ...options, method, body, responseType }).pipe(
      callBack(options, HttpEventType.UploadProgress),
      filter((event): event is HttpResponse<unknown> => event.type === HttpEventType.Response),
      // A server can answer before a streamed body has ended, so only completion shows success.
      takeLast(1),
      throwIfEmpty(() => new ByteStreamError('TRUNCATED', operator, 'the events ended before the response')),
      map((response) => response.body),
    );
  }

  #request(operator: Transfer['operator'], url: string, options: RequestOptions): Observable<HttpEvent<unknown>> {
    const { method, body, responseType, timeout, gather = 'isSecureContext' in globalThis } = options;
    const maxGatherBytes = checkLimit(operator, 'maxGatherBytes', options.maxGatherBytes ?? DEFAULT_MAX_BUFFER_BYTES);
    checkChoice(operator, 'gather', gather, [true, false]);
    if (timeout !== undefined) checkCount(operator, 'timeout', timeout, 1);
    for (const name of ['onResponse', 'onProgress'] as const)
      if (options[name]) checkFunction(operator, name, options[name]);

    const application = this.#application;
    const body$ = streamOf(operator, body);
    const streamsBody = body$ !== undefined && !gather && this.#canStreamBodies;
    const sender: Sender = (request) =>
      isSideRequest(request, url, responseType)
        ? undefined
        : send({ operator, options, maxGatherBytes, streamsBody }, request, application);
    const request = (sent: unknown): Observable<HttpEvent<unknown>> =>
      this.#http.request(method, url, {
        ...options,
        body: sent,
        context: contextWith(sender, options.context),
        observe: 'events',
        reportProgress: true,
        responseType: responseType as 'json',
        transferCache: false,
      });

    if (!body$) return request(sendable(body));
    if (streamsBody) return defer(() => request(new StreamedUpload(operator, body$)));
    const blob$ = gathered({ operator, body: body$, maxGatherBytes });
    return defer(() => workOutside(activeZone(application.zone), blob$)).pipe(
      takeUntil(application.destroyed$),
      mergeMap(request),
    );
  }
}

/**
 * Provides `HttpBytes`. Put it after `provideHttpClient()`. Other requests keep the application's own backend.
 *
 * @example
 * providers: [provideHttpClient(withInterceptors([auth])), provideHttpBytes()];
 */
export function provideHttpBytes(): EnvironmentProviders {
  // One for each call, because the last call counts.
  const position = new InjectionToken<null>('provideHttpBytes');
  const create = (): HttpBytes => {
    checkProviderOrder(inject(EnvironmentInjector), position);
    return new HttpBytes();
  };
  return makeEnvironmentProviders([
    { provide: position, useValue: null },
    { provide: HttpBytes, useFactory: create },
  ]);
}
