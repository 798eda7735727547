import type { ServerResponse } from 'node:http';
import { HttpException, HttpStatus, Logger, StreamableFile } from '@nestjs/common';
import type { Observable, OperatorFunction } from 'rxjs';
import { checkChoice, checkCount } from '../bytes/options.js';
import { ObservableReadable } from '../node/toInputStream.js';
import { driveBytes } from '../pacing/driver.js';
import type { BufferOptions } from '../pacing/sinkOptions.js';
import { contentDisposition } from './contentDisposition.js';
import { blameClient } from './http.js';

export interface StreamResponseOptions extends BufferOptions {
  /** The Content-Type. Default `'application/octet-stream'`. */
  type?: string;
  /** The name to save under. Any text is safe here. */
  filename?: string;
  /** Default `'attachment'` when there is a filename. */
  disposition?: 'attachment' | 'inline';
  /** The Content-Length, when it is known. */
  length?: number;
}

const OPERATOR = 'toStreamableFile';
const BODY_HEADERS = ['Content-Type', 'Content-Disposition', 'Content-Length'];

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

/** A stream that ends with the response it is piped into, on every version of NestJS. */
class ResponseBody extends ObservableReadable {
  #response: Partial<ServerResponse> | undefined;

  override pipe<T extends NodeJS.WritableStream>(destination: T, options?: { end?: boolean }): T {
    const response = (this.#response = destination as unknown as Partial<ServerResponse>);
    // The response's `close`, not the request's, which also comes when a body has been read to its end.
    destination.once('close', () => this.destroy());
    if (response.req?.method === 'HEAD') destination.end();
    if (!response.destroyed && response.req?.method !== 'HEAD') return super.pipe(destination, options);
    this.destroy();
    return destination;
  }

  override resume(): this {
    // Fastify answers HEAD by letting the body flow to nobody, which would never end for an endless source.
    return this.listenerCount('data') + this.listenerCount('readable') > 0 ? super.resume() : this.destroy();
  }

  override _destroy(error: Error | null, callback: (error: Error | null) => void): void {
    const response = this.#response;
    if (error && response?.headersSent === false) dropBodyHeaders(response as ServerResponse);
    super._destroy(error && (blameClient(error, response?.req) as Error), callback);
  }
}

/** Express calls this and no exception filter. Fastify does the same by itself. */
function answerWithError(error: Error, response: ServerResponse): void {
  const known = error instanceof HttpException ? error : undefined;
  if (!known) new Logger(OPERATOR).error(error);
  // Ending it would pass a cut-off body off as whole.
  if (response.headersSent) return void response.destroy();
  const statusCode = known?.getStatus() ?? HttpStatus.INTERNAL_SERVER_ERROR;
  const body = known?.getResponse() ?? 'Internal server error';
  response.writeHead(statusCode, { 'Content-Type': 'application/json; charset=utf-8' });
  response.end(JSON.stringify(typeof body === 'string' ? { statusCode, message: body } : body));
}

/** With a wrong Content-Length, the client would wait for ever or take a part for the whole. */
function exactly(length: number): OperatorFunction<Uint8Array, Uint8Array> {
  const mismatch = (): Error => new RangeError(`${OPERATOR}: the source does not have the given length (${length})`);
  return driveBytes(OPERATOR, () => ({
    *push(chunk, offset) {
      if (offset + chunk.length > length) throw mismatch();
      yield chunk;
    },
    finish(offset) {
      if (offset < length) throw mismatch();
    },
  }));
}

export function responseHeaders({
  type,
  filename,
  disposition,
  length,
}: StreamResponseOptions): ConstructorParameters<typeof StreamableFile>[1] {
  if (filename !== undefined && typeof filename !== 'string')
    throw new TypeError(`${OPERATOR}: filename must be a string`);
  const kind = checkChoice(OPERATOR, 'disposition', disposition ?? 'attachment', ['attachment', 'inline']);
  return {
    type,
    disposition: filename === undefined && !disposition ? undefined : contentDisposition(kind, filename),
    length: length === undefined ? undefined : checkCount(OPERATOR, 'length', length),
  };
}

/**
 * Wraps bytes as a response that streams at the client's pace, and unsubscribes when the client leaves.
 *
 * An error before the first byte is an HTTP error status. A later one aborts the response.
 *
 * @example
 * return toStreamableFile(fromFile(path), { type: 'application/pdf', filename: invoice.title });
 */
export function toStreamableFile(source: Observable<Uint8Array>, options: StreamResponseOptions = {}): StreamableFile {
  const headers = responseHeaders(options);
  const body = new ResponseBody(
    OPERATOR,
    options.length === undefined ? source : source.pipe(exactly(options.length)),
    { maxBufferBytes: options.maxBufferBytes },
  );
  return new StreamableFile(body, headers).setErrorHandler((error, response) =>
    answerWithError(error, response as unknown as ServerResponse),
  );
}
