import type { IncomingMessage, ServerResponse } from 'node:http';
import { unwrap } from './http.js';

type HeaderValue = string | number | readonly string[];
type Send = (payload?: unknown) => unknown;

/** What Express's response and Fastify's reply have in common. */
interface PlatformResponse {
  raw?: ServerResponse;
  status(code: number): unknown;
  getHeader(name: string): HeaderValue | undefined;
  header(name: string, value: HeaderValue): unknown;
  send: Send;
  json?: Send;
}

/** The response of one request, on Express or Fastify. */
export class Reply {
  readonly raw: ServerResponse;
  readonly request: IncomingMessage;
  /** Whether something other than a stream has been given to the platform to send. */
  answeredOtherwise = false;
  readonly #platform: PlatformResponse;

  /** Gives nothing for any other value. */
  static of(value: unknown): Reply | undefined {
    const platform = value as PlatformResponse | undefined;
    return typeof platform?.getHeader === 'function' ? new Reply(platform) : undefined;
  }

  private constructor(platform: PlatformResponse) {
    this.#platform = platform;
    this.raw = unwrap(platform as unknown as ServerResponse);
    this.request = this.raw.req;
    const method = platform.raw ? 'send' : 'json';
    const send = platform[method] as Send;
    platform[method] = (...parts) => {
      this.answeredOtherwise ||= typeof (parts[0] as { pipe?: unknown } | undefined)?.pipe !== 'function';
      return send.apply(platform, parts);
    };
  }

  setStatus(code: number): void {
    this.#platform.status(code);
  }

  setHeader(name: string, value: HeaderValue): void {
    if (this.raw.headersSent) return;
    // Fastify's own headers win over Node's. Express's `header` would add a charset.
    if (this.#platform.raw) this.#platform.header(name, value);
    else this.raw.setHeader(name, value);
  }

  /** Keeps compression off a part, whose offsets count the bytes as they are, and off what says `no-transform`. */
  guardFromCompression(): void {
    const cacheControl = String(this.#platform.getHeader('cache-control') ?? '');
    if (!/\bno-transform\b/.test(cacheControl)) {
      if (this.raw.statusCode !== 206) return;
      this.setHeader('cache-control', cacheControl ? `${cacheControl}, no-transform` : 'no-transform');
    }
    // @fastify/compress looks at this, and not at Cache-Control.
    if (this.#platform.raw) this.request.headers['x-no-compression'] = 'true';
  }
}
