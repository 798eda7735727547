import '@angular/compiler';
import { provideHttpClient, withFetch, withInterceptors } from '@angular/common/http';
import {
  createEnvironmentInjector,
  DOCUMENT,
  Injector,
  provideZonelessChangeDetection,
  ɵINJECTOR_SCOPE,
} from '@angular/core';
import { HttpBytes, provideHttpBytes } from 'rxjs-bytes/angular';

/** The root injector of an application with no page. */
export function injectorOf(...providers) {
  const platform = [
    { provide: ɵINJECTOR_SCOPE, useValue: 'root' },
    provideZonelessChangeDetection(),
    { provide: DOCUMENT, useValue: { cookie: '' } },
  ];
  return createEnvironmentInjector([...platform, ...providers], Injector.NULL);
}

export const app = (...interceptors) =>
  injectorOf(provideHttpClient(withFetch(), withInterceptors(interceptors)), provideHttpBytes());

const httpBytes = (interceptors) => app(...interceptors).get(HttpBytes);

export const download = (url, options?, ...interceptors) => httpBytes(interceptors).download(url, options);

export const upload = (url, body, options?, ...interceptors) => httpBytes(interceptors).upload(url, body, options);
