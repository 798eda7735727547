import type { IncomingMessage, ServerResponse } from 'node:http';
import { unwrap } from '../http.js';
import type { StreamBytesOptions } from './byteResponse.js';
import { isStrong } from './conditions.js';

type HeaderValue = string | number | readonly string[];

/** What Express's response and Fastify's reply have in common. Only Fastify's has `raw`. */
export interface PlatformResponse {
  raw?: ServerResponse;
  statusCode: number;
  getHeader(name: string): HeaderValue | undefined;
  header(name: string, value: HeaderValue): unknown;
  removeHeader(name: string): unknown;
  send: (payload?: unknown) => unknown;
}

/** The headers of one response, on Express or Fastify. */
export class Reply {
  readonly raw: ServerResponse;
  readonly request: IncomingMessage;

  constructor(readonly platform: PlatformResponse) {
    this.raw = unwrap(platform as unknown as ServerResponse);
    this.request = this.raw.req;
  }

  getHeader(name: string): string | undefined {
    return this.platform.getHeader(name)?.toString();
  }

  /** Takes names in lower case, and skips those without a value. Cookies add to those already set. */
  setHeaders(headers: StreamBytesOptions['headers'] = {}): void {
    for (const [name, value] of Object.entries(headers)) {
      if (value === undefined || value === null || this.raw.headersSent) continue;
      // Fastify's own headers win over Node's. Express's `header` would add a charset.
      if (this.platform.raw) this.platform.header(name, value);
      else if (name === 'set-cookie') this.raw.appendHeader(name, [value].flat().map(String));
      else this.raw.setHeader(name, value);
    }
  }

  /**
   * Adds the `headers` option, and keeps compression middleware off a response that says `no-transform`. A part or a
   * strong ETag gets that directive: both describe the bytes as they are, and the middleware would not correct them.
   */
  addHeaders({ headers }: StreamBytesOptions): void {
    this.setHeaders(headers);
    const cacheControl = this.getHeader('cache-control') ?? '';
    if (!/\bno-transform\b/.test(cacheControl)) {
      if (this.raw.statusCode !== 206 && !isStrong(this.getHeader('etag'))) return;
      this.setHeaders({ 'cache-control': cacheControl ? `${cacheControl}, no-transform` : 'no-transform' });
    }
    // @fastify/compress ignores Cache-Control. This request header is its documented switch.
    if (this.platform.raw) this.request.headers['x-no-compression'] = 'true';
  }
}
