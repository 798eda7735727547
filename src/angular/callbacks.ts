import { type HttpEvent, HttpEventType, HttpHeaderResponse } from '@angular/common/http';
import { defer, type MonoTypeOperatorFunction, tap } from 'rxjs';
import { asBytes } from '../bytes/bytes.js';
import { progressOf } from '../slicing/tapProgress.js';
import type { DownloadOptions } from './options.js';

function sizeOf(body: unknown): number {
  return body instanceof Blob ? body.size : (asBytes(body)?.length ?? 0);
}

/** Calls `onResponse` and `onProgress`, also for a response that comes whole, from a test or an interceptor. */
export function callBack(
  { onResponse, onProgress }: Pick<DownloadOptions, 'onResponse' | 'onProgress'>,
  progress: HttpEventType.DownloadProgress | HttpEventType.UploadProgress,
): MonoTypeOperatorFunction<HttpEvent<unknown>> {
  return (events$) =>
    defer(() => {
      let [responded, progressed] = [false, false];
      return events$.pipe(
        tap((event) => {
          if (event.type === HttpEventType.ResponseHeader && event.ok) {
            responded = true;
            onResponse?.(event);
          } else if (event.type === progress) {
            progressed = true;
            onProgress?.(progressOf(event.loaded, event.total));
          } else if (event.type === HttpEventType.Response) {
            const { headers, status, statusText, url } = event;
            if (!responded)
              onResponse?.(new HttpHeaderResponse({ headers, status, statusText, url: url ?? undefined }));
            const size = progress === HttpEventType.DownloadProgress && !progressed ? sizeOf(event.body) : 0;
            if (size > 0) onProgress?.(progressOf(size, size));
          }
        }),
      );
    });
}
