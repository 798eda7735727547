import {
  HttpContextToken,
  HttpErrorResponse,
  type HttpEvent,
  HttpEventType,
  type HttpHandler,
  HttpHeaderResponse,
  HttpHeaders,
  type HttpRequest,
  HttpResponse,
} from '@angular/common/http';
import { catchError, concat, defer, EMPTY, map, type Observable, of, startWith, throwError } from 'rxjs';
import { MiB } from '../bytes/limits.js';
import { collectBytes } from '../flow/collectBytes.js';
import { takeBytes } from '../slicing/takeBytes.js';
import { fetchResponse } from '../web/fetchResponse.js';
import { fromReadableStream } from '../web/fromReadableStream.js';
import { type ChunkEvent, StreamedBody } from './streamedEvents.js';

export const STREAM_BODY = new HttpContextToken(() => false);

const MAX_ERROR_BODY = MiB;

function requestInit(request: HttpRequest<unknown>): RequestInit {
  const headers = new Headers();
  for (const name of request.headers.keys()) headers.set(name, request.headers.getAll(name)?.join(', ') ?? '');
  const type = request.detectContentTypeHeader();
  if (type !== null && !headers.has('Content-Type')) headers.set('Content-Type', type);
  const { method, keepalive, cache, priority, mode, redirect, referrer, referrerPolicy, integrity } = request;
  const credentials = request.withCredentials ? 'include' : request.credentials;
  const body = request.serializeBody();
  return {
    method,
    headers,
    body,
    credentials,
    keepalive,
    cache,
    priority,
    mode,
    redirect,
    referrer,
    referrerPolicy,
    integrity,
  };
}

/** JSON if it says so and is, else text, as handlers of `HttpErrorResponse` expect. */
async function errorBody(body$: Observable<Uint8Array>, type: string | null): Promise<unknown> {
  let text = '';
  try {
    text = new TextDecoder().decode(await collectBytes(body$.pipe(takeBytes(MAX_ERROR_BODY))));
    return type?.includes('json') ? JSON.parse(text) : text || null;
  } catch {
    return text || null;
  }
}

function responseEvents(response: Response): Observable<HttpEvent<unknown>> {
  const { status, statusText, url } = response;
  const head = { status, statusText, url, headers: new HttpHeaders(response.headers) };
  const body$ = response.body ? fromReadableStream(response.body) : EMPTY;
  if (!response.ok) {
    return defer(async () => {
      throw new HttpErrorResponse({ ...head, error: await errorBody(body$, head.headers.get('Content-Type')) });
    });
  }
  // Content-Length counts the bytes on the wire, and the browser hands over decompressed ones.
  const length = head.headers.has('Content-Encoding') ? null : head.headers.get('Content-Length');
  const total = length === null ? undefined : Number(length);
  let loaded = 0;
  return concat(
    of(new HttpHeaderResponse(head)),
    body$.pipe(
      map((bytes): ChunkEvent => ({
        type: HttpEventType.DownloadProgress,
        loaded: (loaded += bytes.length),
        total,
        bytes,
      })),
    ),
    defer(() => of(new HttpResponse({ ...head, body: new StreamedBody(loaded) }))),
  );
}

/** Streams the requests that ask for it with `fetch`, and leaves all others to Angular's own backend. */
export class StreamingBackend implements HttpHandler {
  constructor(private readonly stock: HttpHandler) {}

  handle(request: HttpRequest<unknown>): Observable<HttpEvent<unknown>> {
    if (!request.context.get(STREAM_BODY)) return this.stock.handle(request);
    const url = request.urlWithParams;
    return defer(() => fetchResponse(url, requestInit(request), responseEvents)).pipe(
      startWith<HttpEvent<unknown>>({ type: HttpEventType.Sent }),
      catchError((error: unknown) =>
        throwError(() =>
          error instanceof HttpErrorResponse ? error : new HttpErrorResponse({ error, status: 0, url }),
        ),
      ),
    );
  }
}
