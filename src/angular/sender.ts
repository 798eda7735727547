import { HttpContext, HttpContextToken, type HttpEvent, type HttpRequest } from '@angular/common/http';
import type { Observable } from 'rxjs';

/** Sends a request that has passed the interceptors, or declines it. */
export type Sender = (request: HttpRequest<unknown>) => Observable<HttpEvent<unknown>> | undefined;

const SENDER = /* @__PURE__ */ new HttpContextToken<Sender | undefined>(() => undefined);

/** A copy, because the caller may use the same context for ordinary requests. */
export function contextWith(sender: Sender, given: HttpContext | undefined): HttpContext {
  const context = new HttpContext();
  if (given) for (const token of given.keys()) context.set(token, given.get(token));
  return context.set(SENDER, sender);
}

/** Asks with `has`, because `get` adds the token to the context. */
export function senderOf({ context }: HttpRequest<unknown>): Sender | undefined {
  return context.has(SENDER) ? context.get(SENDER) : undefined;
}

/** Whether an interceptor has passed a transfer's context on to a request of its own, such as one for a new token. */
export function isSideRequest(request: HttpRequest<unknown>, url: string, responseType: string): boolean {
  if (request.responseType === responseType) return false;
  return request.responseType === 'json' || (request.responseType === 'text' && !request.url.includes(url));
}
