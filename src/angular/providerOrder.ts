import { HttpBackend } from '@angular/common/http';
import { EnvironmentInjector } from '@angular/core';
import { isStock } from './routing.js';

/**
 * Refuses providers in which `provideHttpClient()` comes after the one for `token`.
 *
 * Only the injector's private `records` show the order. Either order works, so nothing is checked unless they look as
 * expected. A marker among the interceptors would show it too, but would displace Angular's default XSRF interceptor.
 */
export function checkProviderOrder(injector: EnvironmentInjector, token: unknown): void {
  const { records } = injector as { records?: unknown };
  if (!(records instanceof Map) || !isStock(injector.get(HttpBackend, null))) return;
  const tokens: unknown[] = [...records.keys()];
  // The injector adds itself after the listed providers, and before those that are `providedIn` it.
  const [ours, client, end] = [token, HttpBackend, EnvironmentInjector].map((each) => tokens.indexOf(each));
  if (ours >= 0 && ours < client && client < end)
    throw new Error('HttpBytes: put provideHttpBytes() after provideHttpClient()');
}
