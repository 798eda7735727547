import type { CallHandler, ExecutionContext, NestInterceptor } from '@nestjs/common';
import { EMPTY, finalize, Observable, Subject, type Subscriber } from 'rxjs';
import { acceptAny } from '../bytes/accept.js';
import { asBytes } from '../bytes/bytes.js';
import { Intake } from '../pacing/intake.js';
import { bufferLimit } from '../pacing/sinkOptions.js';
import { textAsUtf8 } from './response/bodyOperators.js';
import { rawResponse, whenOver } from './http.js';
import type { ResponseBody } from './response/responseBody.js';
import { responseHeaders, type StreamResponseOptions, withUtf8 } from './response/responseHeaders.js';
import { toStreamableFile } from './toStreamableFile.js';

const OPERATOR = 'ByteStreamInterceptor';

/**
 * Streams the `Observable<Uint8Array>` that a controller returns, of which NestJS alone sends the last chunk only.
 *
 * The response starts with the first chunk, so an error before it goes to the exception filters. A handler whose
 * first value is not bytes is left alone, but with a `type`, strings are sent as UTF-8.
 *
 * It must be the route's last interceptor, as any after it gets each chunk. `StreamBytes` has no such rule.
 *
 * @example
 * \@Get('log')
 * \@UseInterceptors(new ByteStreamInterceptor({ type: 'text/plain' }))
 * log(): Observable<Uint8Array> {
 *   return fromFile('app.log.gz').pipe(inflateSafe());
 * }
 */
export class ByteStreamInterceptor implements NestInterceptor<unknown, unknown> {
  readonly #options: StreamResponseOptions;

  constructor(options: StreamResponseOptions = {}) {
    responseHeaders(OPERATOR, options);
    bufferLimit(OPERATOR, options);
    this.#options = options;
  }

  intercept(context: ExecutionContext, next: CallHandler<unknown>): Observable<unknown> {
    if (context.getType() !== 'http') return next.handle();
    return new Observable((result) => this.#respond(context, next.handle(), result));
  }

  #respond(context: ExecutionContext, handler$: Observable<unknown>, result: Subscriber<unknown>): void {
    const response = rawResponse(context);
    const body = new Subject<unknown>();
    const { type } = this.#options;
    let state: 'undecided' | 'bytes' | 'other' = 'undecided';

    const leave = (): void => {
      if (state === 'other') return;
      handler.close();
      result.next(undefined);
      result.complete();
    };
    const startStream = (isText: boolean): void => {
      state = 'bytes';
      const values$ = body.pipe(finalize(() => handler.close()));
      const bytes$ = type === undefined ? (values$ as Observable<Uint8Array>) : values$.pipe(textAsUtf8(OPERATOR));
      const file = toStreamableFile(bytes$, { ...this.#options, type: isText ? withUtf8(type) : type });
      const stream = file.getStream() as ResponseBody;
      // Subscribed now, so that the chunk being emitted can already hold its source.
      stream.read(0);
      stream.belongTo(response);
      result.next(file);
      // NestJS sends nothing until this completes. The handler's own subscription lives on.
      result.complete();
    };
    const handler = new Intake<unknown>({
      operator: OPERATOR,
      accept: acceptAny,
      next(value) {
        if (state === 'undecided') {
          const isText = typeof value === 'string' && type !== undefined;
          const chunk = isText ? value : asBytes(value);
          if (chunk === undefined) state = 'other';
          else if (chunk.length > 0) startStream(isText);
          else return;
        }
        if (state === 'other') result.next(value);
        else body.next(value);
      },
      complete: () => {
        if (state === 'undecided') result.next(toStreamableFile(EMPTY, this.#options));
        (state === 'bytes' ? body : result).complete();
      },
      error: (error) => (state === 'bytes' ? body : result).error(error),
    });

    result.add(() => state === 'bytes' || handler.close());
    whenOver(response, leave);
    if (!result.closed) handler.connect(handler$);
  }
}
