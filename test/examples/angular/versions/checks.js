// Runs in a project that has one version of Angular, and prints what it finds as JSON.
import 'zone.js/node';
import '@angular/platform-server/init';
import '@angular/compiler';
import { once } from 'node:events';
import { createServer } from 'node:http';
import * as http from '@angular/common/http';
import { HttpTestingController, provideHttpClientTesting } from '@angular/common/http/testing';
import {
  ChangeDetectionStrategy,
  Component,
  createEnvironmentInjector,
  EnvironmentInjector,
  inject,
  provideZoneChangeDetection,
  VERSION,
} from '@angular/core';
import { bootstrapApplication } from '@angular/platform-browser';
import { provideServerRendering, renderApplication } from '@angular/platform-server';
import { catchError, defer, forkJoin, of, take } from 'rxjs';
import { decodeText, fromBytes } from 'rxjs-bytes';
import { HttpBytes, provideHttpBytes } from 'rxjs-bytes/angular';

globalThis.ngServerMode = true;
let warnings = [];
console.warn = (message) => warnings.push(String(message));
console.log = () => {};

const server = createServer((request, response) => {
  if (request.url === '/echo') request.pipe(response);
  else if (request.url === '/agent') response.end(request.headers['sec-fetch-mode'] ? 'fetch' : 'xhr');
  else if (request.url === '/endless') response.write(`${request.headers.authorization} ${request.headers.pragma}`);
}).listen(0, '127.0.0.1');
await once(server, 'listening');

const changeDetection = ChangeDetectionStrategy.Default;
const authorize = (request, next) => next(request.clone({ setHeaders: { Authorization: 'secret' } }));

/** Renders a page that shows what the Observables of `requests` end with. */
async function render(features, requests, more = []) {
  class Page {
    constructor() {
      forkJoin(requests(inject(HttpBytes))).subscribe((results) => (this.text = results.join('|')));
    }
  }
  Component({ selector: 'app-page', standalone: true, template: '<p>{{ text }}</p>', changeDetection })(Page);
  const providers = [
    provideZoneChangeDetection(),
    http.provideHttpClient(...features, http.withInterceptors([authorize])),
    provideHttpBytes(),
    ...more,
    provideServerRendering(),
  ];
  warnings = [];
  const html = await renderApplication((context) => bootstrapApplication(Page, { providers }, context), {
    document: '<app-page></app-page>',
    url: `http://127.0.0.1:${server.address().port}/`,
    allowedHosts: ['127.0.0.1'],
  });
  return { text: html.match(/<p>(.*)<\/p>/)[1], warned: warnings.some((message) => message.includes('NG02801')) };
}

const real = (bytes) => [
  inject(http.HttpClient).get('/agent', { responseType: 'text' }),
  bytes.download('/endless', { cache: 'no-store' }).pipe(decodeText(), take(1)),
  bytes.download('/silent', { timeout: 50 }).pipe(catchError(({ error }) => of(error.name))),
  bytes.download('/echo', { method: 'POST', body: new Uint8Array([104, 105]) }).pipe(decodeText()),
  bytes.upload('/echo', fromBytes('"streamed"')),
  bytes.upload('/echo', fromBytes('"gathered"'), { gather: true }),
];

function flushed(bytes) {
  const controller = inject(HttpTestingController);
  Promise.resolve().then(() => {
    controller.expectOne(({ url }) => url.endsWith('/a')).flush(new Uint8Array([104, 105]));
    controller.expectOne(({ url }) => url.endsWith('/b')).flush({ why: 'gone' }, { status: 404, statusText: 'No' });
  });
  return [bytes.download('/a').pipe(decodeText()), bytes.download('/b').pipe(catchError(({ error }) => of(error.why)))];
}

/** What a child injector makes of the wrong order, and of its parent's backend. */
function inChildren() {
  const parent = inject(EnvironmentInjector);
  const bytesOf = (...providers) => createEnvironmentInjector(providers, parent).get(HttpBytes);
  const viaParent = bytesOf(http.provideHttpClient(http.withRequestsMadeViaParent()), provideHttpBytes());
  return [
    defer(() => of(bytesOf(provideHttpBytes(), http.provideHttpClient()))).pipe(
      catchError(({ message }) => of(message)),
    ),
    viaParent.upload('/echo', fromBytes('"streamed"'), { maxGatherBytes: 1 }),
  ];
}

const xhr = 'withXhr' in http ? [http.withXhr()] : [];
const found = {
  version: VERSION.full,
  fetch: await render([http.withFetch()], real),
  xhr: await render(xhr, real),
  children: (await render([http.withFetch()], inChildren)).text,
  testing: (await render([], flushed, [provideHttpClientTesting()])).text,
};
server.close().closeAllConnections();
process.stdout.write(JSON.stringify(found));
