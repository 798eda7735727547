import type { Observable } from 'rxjs';
import { deflate, fromBlob, parseNdjson } from 'rxjs-bytes';
import type { HttpBytes } from 'rxjs-bytes/angular';

export type * as testing from 'rxjs-bytes/testing';

declare const http: HttpBytes;
declare const file: File;

export const rows$: Observable<number> = http.download('/a', { priority: 'low' }).pipe(parseNdjson<number>());
export const id$: Observable<number> = http.upload<number>('/a', fromBlob(file).pipe(deflate()), { timeout: 1 });
export const text$: Observable<string> = http.upload('/a', file, { responseType: 'text' });
// @ts-expect-error A string is no stream of bytes.
http.upload('/a', 'text');
