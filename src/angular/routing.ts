import { XhrFactory } from '@angular/common';
import { FetchBackend, HttpBackend, HttpHandler, type HttpRequest, HttpXhrBackend } from '@angular/common/http';
import { EnvironmentInjector } from '@angular/core';
import { senderOf } from './sender.js';
import { adaptTestingBackend, isTestingBackend } from './testingBackend.js';

const routed = /* @__PURE__ */ new WeakSet<HttpBackend>();

export function isStock(backend: HttpBackend | null): backend is HttpBackend {
  return backend instanceof FetchBackend || backend instanceof HttpXhrBackend;
}

function route(backend: HttpBackend | null): void {
  if (!backend || routed.has(backend)) return;
  routed.add(backend);
  if (isTestingBackend(backend)) return adaptTestingBackend(backend);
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
 * before the one that makes a server's URLs absolute. A request that misses the wrapper is an ordinary one: its
 * response comes whole, and a streamed body fails with a `TypeError`.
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
