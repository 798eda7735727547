import { HttpBackend } from '@angular/common/http';
import { EnvironmentInjector } from '@angular/core';
import { isStock } from './routing.js';

/**
 * Refuses providers in which `provideHttpClient()` comes after the one for `token`.
 *
 * Only the injector's private `records` show the order, so nothing is checked where they are missing. A marker among
 * the interceptors would show it too, but would displace Angular's default XSRF interceptor.
 */
export function checkProviderOrder(injector: EnvironmentInjector, token: unknown): void {
  const { records } = injector as { records?: unknown };
  if (!(records instanceof Map) || !isStock(injector.get(HttpBackend, null))) return;
  const tokens: unknown[] = [...records.keys()];
  // The injector adds itself after the listed providers, and before those that are `providedIn` it.
  const later = tokens.slice(tokens.indexOf(token), tokens.indexOf(EnvironmentInjector));
  if (later.includes(HttpBackend)) throw new Error('HttpBytes: put provideHttpBytes() after provideHttpClient()');
}
