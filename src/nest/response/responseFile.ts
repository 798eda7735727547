import type { Readable } from 'node:stream';
import { StreamableFile } from '@nestjs/common';
import { throwError } from 'rxjs';
import { ignore } from '../../pacing/pull.js';
import { isOver } from '../http.js';
import { answerWithError } from './errorAnswer.js';
import { ResponseBody } from './responseBody.js';
import type { BodyHeaders } from './responseHeaders.js';
import { PLACEHOLDER } from './watchSend.js';

/** What NestJS gets to send, from `StreamBytes`, `ByteStreamInterceptor` and `toStreamableFile` alike. */
export class ResponseFile extends StreamableFile {
  readonly body = PLACEHOLDER;
  readonly #stream: ResponseBody;
  #beforeSending: (() => void) | undefined;

  /** `beforeSending` runs when NestJS asks for the headers, and so not if an interceptor throws in the meantime. */
  constructor(stream: ResponseBody, headers?: BodyHeaders, beforeSending?: () => void) {
    super(stream, headers);
    this.#stream = stream;
    this.#beforeSending = beforeSending;
    this.setErrorHandler((error, response) => answerWithError(stream.operator, error, response as never));
    // NestJS 10 would log each failure a second time, and each client that leaves. Its first releases lack this method.
    this.setErrorLogger?.(ignore);
    // Loggers and serializers then see only the placeholder, by which `watchSend` recognizes a copy.
    for (const key of Object.keys(this)) Object.defineProperty(this, key, { enumerable: key === 'body' });
  }

  /** A file that was made without headers gets no default type either. */
  override getHeaders(): ReturnType<StreamableFile['getHeaders']> {
    this.#beforeSending?.();
    this.#beforeSending = undefined;
    return 'type' in this.options ? super.getHeaders() : ({} as never);
  }

  /** A cache that has stored this file would send what is left of the stream as a success, so it gets an error. */
  override getStream(): Readable {
    const { operator, response, readableDidRead } = this.#stream;
    if (!response || !(isOver(response) || (response.headersSent && readableDidRead))) return this.#stream;
    const message = `${operator}: a response can be sent only once. A cache must not store a StreamableFile`;
    const failure$ = throwError(() => new TypeError(message));
    return new ResponseBody(operator, failure$);
  }
}
