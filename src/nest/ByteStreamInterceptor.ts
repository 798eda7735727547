import type { CallHandler, ExecutionContext, NestInterceptor } from '@nestjs/common';
import { finalize, Observable, Subject, type Subscriber } from 'rxjs';
import { acceptAny } from '../bytes/accept.js';
import { isBytes } from '../bytes/bytes.js';
import { Intake } from '../pacing/intake.js';
import { ignore } from '../pacing/pull.js';
import { bufferLimit } from '../pacing/sinkOptions.js';
import { rawResponse } from './http.js';
import { responseHeaders, type StreamResponseOptions, toStreamableFile } from './toStreamableFile.js';

const OPERATOR = 'ByteStreamInterceptor';

/**
 * Streams the `Observable<Uint8Array>` that a controller returns, of which NestJS alone sends the last chunk only.
 *
 * The response starts with the first chunk, so an error before it goes to the exception filters. A handler whose
 * first value is not bytes is left alone.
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
    responseHeaders(options);
    bufferLimit(OPERATOR, options);
    this.#options = options;
  }

  intercept(context: ExecutionContext, next: CallHandler<unknown>): Observable<unknown> {
    if (context.getType() !== 'http') return next.handle();
    return new Observable((result) => this.#respond(context, next.handle(), result));
  }

  #respond(context: ExecutionContext, handler$: Observable<unknown>, result: Subscriber<unknown>): void {
    const response = rawResponse(context);
    const body = new Subject<Uint8Array>();
    let state: 'undecided' | 'bytes' | 'other' = 'undecided';

    const leave = (): void => {
      if (state === 'other') return;
      handler.close();
      result.next(undefined);
      result.complete();
    };
    const startStream = (): void => {
      state = 'bytes';
      const file = toStreamableFile(body.pipe(finalize(() => handler.close())), this.#options);
      // Subscribed now, so that the chunk being emitted can already hold its source.
      file.getStream().on('error', ignore).read(0);
      result.next(file);
      // NestJS sends nothing until this completes. The handler's own subscription lives on.
      result.complete();
    };
    const handler = new Intake<unknown>({
      operator: OPERATOR,
      accept: acceptAny,
      next(value) {
        if (state === 'undecided') {
          if (!isBytes(value)) state = 'other';
          else if (value.length > 0) startStream();
          else return;
        }
        if (state === 'other') result.next(value);
        else body.next(value as Uint8Array);
      },
      complete() {
        if (state === 'undecided') startStream();
        (state === 'bytes' ? body : result).complete();
      },
      error: (error) => (state === 'bytes' ? body : result).error(error),
    });

    result.add(() => state === 'bytes' || handler.close());
    response.once('close', leave);
    if (response.destroyed) leave();
    else handler.connect(handler$);
  }
}
