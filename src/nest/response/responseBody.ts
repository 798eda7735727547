import type { ServerResponse } from 'node:http';
import { HttpException, HttpStatus, Logger, StreamableFile } from '@nestjs/common';
import type { Observable } from 'rxjs';
import type { ByteChunk } from '../../bytes/bytes.js';
import { ObservableReadable } from '../../node/toInputStream.js';
import { ignore } from '../../pacing/pull.js';
import { abort, blameClient, isOver, whenOver } from '../http.js';
import type { BodyHeaders } from './responseHeaders.js';

const BODY_HEADERS = ['Content-Type', 'Content-Disposition', 'Content-Length'];
/** How long bytes may wait in a compressor. A flush for each chunk would ruin the ratio of small ones. */
const FLUSH_MS = 10;

/** So that an error is not saved under the download's name. */
function dropBodyHeaders(response: ServerResponse): void {
  for (const name of BODY_HEADERS) response.removeHeader(name);
  // Fastify keeps its own copy of the headers, and passes it to `writeHead`.
  const writeHead = response.writeHead.bind(response) as (...parts: unknown[]) => ServerResponse;
  response.writeHead = (...parts: unknown[]) => {
    delete (parts.at(-1) as Record<string, unknown> | undefined)?.['content-disposition'];
    return writeHead(...parts);
  };
}

/** A stream that ends with its response, on every version of NestJS. */
export class ResponseBody extends ObservableReadable {
  readonly #operator: string;
  #response: ServerResponse | undefined;
  #starting: { resolve: () => void; reject: (error: Error) => void } | undefined;
  #started = false;
  #flushTimer: NodeJS.Timeout | undefined;

  constructor(operator: string, source: Observable<ByteChunk>, maxBufferBytes?: number) {
    super(operator, source, { maxBufferBytes });
    this.#operator = operator;
    // It may fail before NestJS listens.
    this.on('error', ignore);
  }

  /** Ties the stream's life to a response, whether or not it is ever piped there. */
  belongTo(response: ServerResponse): void {
    if (this.#response) return;
    this.#response = response;
    whenOver(response, () => this.destroy());
  }

  /** Subscribes, and resolves at the first byte, at the end or when destroyed. Rejects with an earlier error. */
  start(): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.#started || this.destroyed) return this.errored ? reject(this.errored) : resolve();
      this.#starting = { resolve, reject };
      this.read(0);
    });
  }

  override push(chunk: unknown): boolean {
    this.#started = true;
    this.#starting?.resolve();
    return super.push(chunk);
  }

  override pipe<T extends NodeJS.WritableStream>(destination: T, options?: { end?: boolean }): T {
    const target = destination as unknown as Partial<ServerResponse> & { flush?: () => void };
    if (target.req) this.belongTo(target as ServerResponse);
    else destination.once('close', () => this.destroy());
    if (target.req?.method === 'HEAD') {
      // Node drops a HEAD response's body as fast as it comes. Only an early error matters.
      this.start().then(() => destination.end(), ignore);
    } else if (!this.destroyed) {
      super.pipe(destination, options);
      // The `compression` middleware adds this method, and sends nothing until it is called.
      const flush = target.req && target.flush?.bind(target);
      if (flush) this.on('data', () => this.#flushSoon(flush));
    }
    return destination;
  }

  override resume(): this {
    // Fastify answers HEAD by letting the body flow to nobody, which would never end for an endless source.
    return this.listenerCount('data') + this.listenerCount('readable') > 0 ? super.resume() : this.destroy();
  }

  override _destroy(error: Error | null, callback: (error: Error | null) => void): void {
    clearTimeout(this.#flushTimer);
    const response = this.#response;
    const blamed = error && (blameClient(error, response?.req) as Error);
    if (!blamed) this.#starting?.resolve();
    else if (this.readableDidRead) this.#failLate(error);
    else if (this.#starting && !this.#started) this.#starting.reject(blamed);
    if (blamed && response?.headersSent === false && !this.#starting) dropBodyHeaders(response);
    super._destroy(blamed, callback);
  }

  /** No exception filter hears of this one, and Fastify tells only its own logger, which NestJS leaves off. */
  #failLate(error: Error): void {
    const response = this.#response;
    if (response && isOver(response)) return;
    new Logger(this.#operator).error(error);
    if (!response) return;
    // A compressor still has all the bytes. Fastify would answer with plain JSON, under the compressor's headers.
    if (!response.headersSent) response.writeHead(HttpStatus.INTERNAL_SERVER_ERROR);
    abort(response, error);
  }

  #flushSoon(flush: () => void): void {
    this.#flushTimer ??= setTimeout(() => {
      this.#flushTimer = undefined;
      flush();
    }, FLUSH_MS);
  }
}

/** Express calls this and no exception filter. Fastify does the same by itself. */
function answerWithError(operator: string, error: Error, response: ServerResponse): void {
  // Ending it would pass a cut-off body off as whole.
  if (response.headersSent) return abort(response, error);
  const known = error instanceof HttpException ? error : undefined;
  if (!known) new Logger(operator).error(error);
  const statusCode = known?.getStatus() ?? HttpStatus.INTERNAL_SERVER_ERROR;
  const body = known?.getResponse() ?? 'Internal server error';
  dropBodyHeaders(response);
  response.writeHead(statusCode, { 'Content-Type': 'application/json; charset=utf-8' });
  response.end(JSON.stringify(typeof body === 'string' ? { statusCode, message: body } : body));
  // NestJS 10 sends through `pipeline`, which would now destroy the response with the answer in it.
  response.destroy = () => response;
}

/** A `StreamableFile` that reports its errors alike on every version of NestJS. */
export class ResponseFile extends StreamableFile {
  constructor(operator: string, body: ResponseBody, headers: BodyHeaders) {
    super(body, headers);
    this.setErrorHandler((error, response) => answerWithError(operator, error, response as unknown as ServerResponse));
    // NestJS 10 would log each failure a second time, and each client that leaves. Its first releases lack this.
    this.setErrorLogger?.(ignore);
  }
}
