import type { HttpRequest } from '@angular/common/http';
import type { FetchOptions } from './options.js';

/** The fetch options as the interceptors left them. Older versions of `HttpRequest` do not carry them. */
export function fetchOptions(request: HttpRequest<unknown>, given: FetchOptions): FetchOptions {
  return {
    cache: request.cache ?? given.cache,
    credentials: request.withCredentials ? 'include' : (request.credentials ?? given.credentials),
    integrity: request.integrity ?? given.integrity,
    keepalive: request.keepalive ?? given.keepalive,
    mode: request.mode ?? given.mode,
    priority: request.priority ?? given.priority,
    redirect: request.redirect ?? given.redirect,
    referrer: request.referrer ?? given.referrer,
    referrerPolicy: request.referrerPolicy ?? given.referrerPolicy,
  };
}

/** Whether `XMLHttpRequest` would ignore an option. `priority` is only a hint. */
export function needsFetch(options: FetchOptions): boolean {
  const { cache, credentials, integrity, keepalive, mode, redirect, referrer, referrerPolicy } = options;
  const set = [cache, integrity, mode, redirect, referrer, referrerPolicy].some((value) => value !== undefined);
  return set || keepalive === true || credentials === 'omit';
}

/** The request's headers, and those of `defaults` that it lacks. */
export function fetchHeaders(
  { headers: given }: HttpRequest<unknown>,
  defaults: Record<string, string | null>,
): Headers {
  const headers = new Headers();
  for (const [name, value] of Object.entries(defaults)) if (value !== null) headers.set(name, value);
  for (const name of given.keys()) headers.set(name, given.getAll(name)?.join(', ') ?? '');
  return headers;
}
