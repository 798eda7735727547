// Errors of a stream that NestJS is already sending. A `StreamableFile` has no public way to reach the exception
// filters or the platform's reply, so two methods of that one response are replaced here.
import type { ServerResponse } from 'node:http';
import { HttpException, HttpStatus, Logger } from '@nestjs/common';

/** Breaks a response off, in a way that its client cannot take for the end. */
export function abort(response: ServerResponse, error: Error): void {
  const { httpVersion, httpVersionMajor } = response.req;
  // Without an error, an HTTP/2 stream closes with NO_ERROR.
  if (httpVersionMajor === 2) return void response.destroy(error);
  try {
    // In HTTP/1.0, which proxies speak, a normal close marks the end of the body.
    if (httpVersion === '1.0') response.socket?.resetAndDestroy();
  } catch {
    // Only plain TCP can be reset.
  }
  response.destroy();
}

/** Removes the download's headers, so that a browser does not save the error under the download's name. */
export function dropBodyHeaders(response: ServerResponse): void {
  for (const name of ['content-type', 'content-disposition', 'content-length']) response.removeHeader(name);
  // Fastify keeps its own copy of the headers, and passes it to `writeHead`.
  const writeHead = response.writeHead.bind(response) as (...parts: unknown[]) => ServerResponse;
  response.writeHead = (...parts: unknown[]) => {
    delete (parts.at(-1) as Record<string, unknown> | undefined)?.['content-disposition'];
    return writeHead(...parts);
  };
}

/** Answers as NestJS's default exception filter does. Only Express calls this: Fastify calls the filters. */
export function answerWithError(operator: string, error: Error, response: ServerResponse): void {
  if (response.headersSent) return abort(response, error);
  const known = error instanceof HttpException ? error : undefined;
  if (!known) new Logger(operator).error(error);
  const statusCode = known?.getStatus() ?? HttpStatus.INTERNAL_SERVER_ERROR;
  const body = known?.getResponse() ?? 'Internal server error';
  dropBodyHeaders(response);
  response.writeHead(statusCode, { 'Content-Type': 'application/json; charset=utf-8' });
  response.end(JSON.stringify(typeof body === 'string' ? { statusCode, message: body } : body));
  // NestJS 10.0 sends through `pipeline`, which would now destroy the connection with the answer in it.
  response.destroy = () => response;
}
