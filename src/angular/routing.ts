import { XhrFactory } from '@angular/common';
import {
  FetchBackend,
  HttpBackend,
  HttpContext,
  HttpContextToken,
  type HttpEvent,
  HttpHandler,
  type HttpRequest,
  HttpXhrBackend,
} from '@angular/common/http';
import { EnvironmentInjector } from '@angular/core';
import type { Observable } from 'rxjs';
import { adaptTestingBackend, isTestingBackend } from './testingBackend.js';

/** Sends a request that has passed the interceptors, or declines it. */
export type Sender = (request: HttpRequest<unknown>) => Observable<HttpEvent<unknown>> | undefined;

const SENDER = /* @__PURE__ */ new HttpContextToken<Sender | undefined>(() => undefined);

const routed = /* @__PURE__ */ new WeakSet<HttpBackend>();

/** A copy, because the caller may use the same context for ordinary requests. */
export function contextWith(sender: Sender, given: HttpContext | undefined): HttpContext {
  const context = new HttpContext();
  if (given) for (const token of given.keys()) context.set(token, given.get(token));
  return context.set(SENDER, sender);
}

/** Asks with `has`, because `get` adds the token to the context. */
function senderOf({ context }: HttpRequest<unknown>): Sender | undefined {
  return context.has(SENDER) ? context.get(SENDER) : undefined;
}

/** Whether an interceptor has passed a transfer's context on to a request of its own, such as one for a new token. */
export function isSideRequest(request: HttpRequest<unknown>, url: string, responseType: string): boolean {
  if (request.responseType === responseType) return false;
  return request.responseType === 'json' || (request.responseType === 'text' && !request.url.includes(url));
}

export function isStock(backend: HttpBackend | null): backend is HttpBackend {
  return backend instanceof FetchBackend || backend instanceof HttpXhrBackend;
}

function route(backend: HttpBackend | null): void {
  if (!backend || routed.has(backend)) return;
  routed.add(backend);
  if (isTestingBackend(backend)) return adaptTestingBackend(backend, (request) => senderOf(request) !== undefined);
  if (!isStock(backend)) return;
  const handle = backend.handle.bind(backend);
  backend.handle = (request: HttpRequest<unknown>) => senderOf(request)?.(request) ?? handle(request);
}

/** Under `withRequestsMadeViaParent()`, an injector's backend is its parent's chain of interceptors. */
function finalBackend(injector: EnvironmentInjector): HttpBackend | null {
  const backend = injector.get(HttpBackend, null);
  const parent = injector.get(EnvironmentInjector, null, { skipSelf: true });
  return parent && backend === parent.get(HttpHandler, null) ? finalBackend(parent) : backend;
}

/**
 * Makes the application's backends hand each request that names a sender over to it. Tells whether requests are
 * known to end there, and not in a test's backend or a custom one.
 *
 * It wraps `handle` on the instances, because no provider can do this. One for `HttpBackend` cannot learn which backend
 * it displaced, is passed over by Angular 17's `withFetch()`, and draws NG02801 on a server. An interceptor would run
 * before the one that makes a server's URLs absolute.
 */
export function routeToSenders(start: EnvironmentInjector): boolean {
  const backends: (HttpBackend | null)[] = [];
  // The ancestors serve `withRequestsMadeViaParent()`, and the classes a custom backend that delegates to them.
  for (let at: EnvironmentInjector | null = start; at; at = at.get(EnvironmentInjector, null, { skipSelf: true })) {
    backends.push(at.get(HttpBackend, null), at.get(FetchBackend, null));
    if (at.get(XhrFactory, null)) backends.push(at.get(HttpXhrBackend, null));
  }
  backends.forEach(route);
  return isStock(finalBackend(start));
}
