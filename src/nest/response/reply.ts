import type { IncomingMessage, ServerResponse } from 'node:http';
import { unwrap } from '../http.js';

type HeaderValue = string | number | readonly string[];
type Send = (payload?: unknown) => unknown;

/** What Express's response and Fastify's reply have in common. */
interface PlatformResponse {
  raw?: ServerResponse;
  status(code: number): unknown;
  getHeader(name: string): HeaderValue | undefined;
  header(name: string, value: HeaderValue): unknown;
  removeHeader(name: string): unknown;
  send: Send;
}

/** All that is left of a streamed response that is copied or turned into JSON. */
export const PLACEHOLDER = 'rxjs-bytes: a streamed response has no JSON form';

function holdsPlaceholder(payload: unknown): boolean {
  if (ArrayBuffer.isView(payload)) return false;
  try {
    return (typeof payload === 'string' ? payload : JSON.stringify(payload ?? null)).includes(PLACEHOLDER);
  } catch {
    // The platform reports what it cannot serialize.
    return false;
  }
}

const replies = new WeakMap<PlatformResponse, Reply>();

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
    if (typeof platform?.getHeader !== 'function') return undefined;
    const reply = replies.get(platform) ?? new Reply(platform);
    replies.set(platform, reply);
    return reply;
  }

  private constructor(platform: PlatformResponse) {
    this.#platform = platform;
    this.raw = unwrap(platform as unknown as ServerResponse);
    this.request = this.raw.req;
    const { send } = platform;
    platform.send = (...parts) => {
      if (typeof (parts[0] as { pipe?: unknown } | undefined)?.pipe !== 'function') this.#answerWith(parts[0]);
      return send.apply(platform, parts);
    };
  }

  /** Refuses what would be a success without the bytes. */
  #answerWith(payload: unknown): void {
    const isFirst = !this.answeredOtherwise;
    this.answeredOtherwise = true;
    if (isFirst && holdsPlaceholder(payload))
      throw new TypeError(
        'StreamBytes: an interceptor has wrapped, copied or cached the response. Make it pass a StreamableFile on as it is',
      );
  }

  getHeader(name: string): string | undefined {
    return this.#platform.getHeader(name)?.toString();
  }

  removeHeader(name: string): void {
    this.#platform.removeHeader(name);
  }

  setStatus(code: number): void {
    this.#platform.status(code);
  }

  setHeader(name: string, value: HeaderValue): void {
    if (this.raw.headersSent) return;
    // Fastify's own headers win over Node's. Express's `header` would add a charset.
    if (this.#platform.raw) this.#platform.header(name, value);
    else if (name === 'set-cookie')
      this.raw.setHeader(name, [this.raw.getHeader(name) ?? [], value].flat().map(String));
    else this.raw.setHeader(name, value);
  }

  /** Keeps compression off a part, whose offsets count the bytes as they are, and off what says `no-transform`. */
  guardFromCompression(): void {
    const cacheControl = this.getHeader('cache-control') ?? '';
    if (!/\bno-transform\b/.test(cacheControl)) {
      if (this.raw.statusCode !== 206) return;
      this.setHeader('cache-control', cacheControl ? `${cacheControl}, no-transform` : 'no-transform');
    }
    // @fastify/compress looks at this, and not at Cache-Control.
    if (this.#platform.raw) this.request.headers['x-no-compression'] = 'true';
  }
}
