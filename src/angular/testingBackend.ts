import type { HttpBackend, HttpRequest } from '@angular/common/http';
import { asBytes, kindOf, utf8 } from '../bytes/bytes.js';
import { readErrorBody } from './responseBody.js';
import { senderOf } from './sender.js';

/** What is used of `@angular/common/http/testing`, which must not be imported into an application. */
interface TestRequest {
  request: HttpRequest<unknown>;
  flush(body: unknown, options?: { status?: number }): void;
}

interface TestingBackend extends HttpBackend {
  match(criteria: unknown): TestRequest[];
}

export function isTestingBackend(backend: HttpBackend): backend is TestingBackend {
  return 'match' in backend && 'expectOne' in backend;
}

/** The body that a download would get from a server, and the response type under which `flush` lets it through. */
function asReceived(body: unknown, ok: boolean): [unknown, HttpRequest<unknown>['responseType']] {
  if (body === null || ['Blob', 'File'].includes(kindOf(body))) return [body, 'blob'];
  const bytes = asBytes(body);
  if (!ok) return [bytes ? readErrorBody(bytes, 'application/json') : body, 'json'];
  // The copy is of this realm. Under jsdom, what `TextEncoder` gives is not.
  return [new Uint8Array(bytes ?? utf8(typeof body === 'string' ? body : JSON.stringify(body))).buffer, 'arraybuffer'];
}

function flushAnyBody(test: TestRequest): void {
  const { request } = test;
  const flush = test.flush.bind(test);
  test.flush = (given, options) => {
    const status = options?.status ?? 200;
    const [body, responseType] = asReceived(given, status >= 200 && status < 300);
    test.request = request.clone({ responseType });
    try {
      flush(body, options);
    } finally {
      test.request = request;
    }
  };
}

/**
 * Lets a test flush bytes, text or JSON to a download. Left alone, `flush` takes either bytes or JSON, never both.
 *
 * This counts on `expectOne` calling `match`, and on `flush` reading `request`. If either stops, `flush` still takes an
 * `ArrayBuffer`, and throws Angular's own error for the rest.
 */
export function adaptTestingBackend(backend: TestingBackend): void {
  const match = backend.match.bind(backend);
  backend.match = (criteria) => {
    const tests = match(criteria);
    for (const test of tests)
      if (senderOf(test.request) && test.request.responseType === 'arraybuffer') flushAnyBody(test);
    return tests;
  };
}
