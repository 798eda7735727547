import type { IncomingMessage } from 'node:http';
import { HttpException, HttpStatus } from '@nestjs/common';
import { ByteStreamError, type ByteStreamErrorCode } from '../../bytes/error.js';
import { requestStreams } from './requestStream.js';

/** Codes that say nothing about the input. */
const SERVER_FAULTS: readonly ByteStreamErrorCode[] = ['OVERFLOW', 'TIMEOUT', 'CLOSED'];

/** On a route with `BodyBytes`, turns bad input into a 413 or 400. Elsewhere bad bytes are the server's own fault. */
export function blameClient(error: unknown, request: IncomingMessage | undefined): unknown {
  if (!(error instanceof ByteStreamError) || SERVER_FAULTS.includes(error.code)) return error;
  if (!request || !requestStreams.has(request)) return error;
  const statusCode = error.code === 'LIMIT' ? HttpStatus.PAYLOAD_TOO_LARGE : HttpStatus.BAD_REQUEST;
  return new HttpException({ statusCode, message: error.message, code: error.code }, statusCode, { cause: error });
}
