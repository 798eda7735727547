import { type CanActivate, Res, UseGuards } from '@nestjs/common';
import { copyMetadata } from './metadata.js';
import type { StreamBytesOptions } from './response/byteResponse.js';
import { checkOptions, respondWith } from './response/handlerResult.js';
import { type PlatformResponse, Reply } from './response/reply.js';
import { watchSend } from './response/watchSend.js';

type Handler = (this: unknown, ...parts: unknown[]) => unknown;

/** NestJS passes the response as this argument. It lies far beyond a handler's own, which no public API can count. */
const RESPONSE_INDEX = 64;

/** A guard runs even when a cache answers in the handler's place, so that answer is checked too. */
const watchingGuard: CanActivate = {
  canActivate(context) {
    watchSend('StreamBytes', context.switchToHttp().getResponse());
    return true;
  },
};

/**
 * Sends the bytes or strings of a handler's Observable as one streamed response, which interceptors see as one value.
 *
 * The handler may also return a `ByteResponse`, for a status or headers of its own, a `RangedResponse`, or a promise
 * of any of them. An error before the first byte goes to the exception filters. A later one is logged, and aborts the
 * response.
 *
 * @example
 * \@Get('log')
 * \@StreamBytes({ type: 'text/plain' })
 * log(): Observable<Uint8Array> {
 *   return fromFile('app.log.gz').pipe(inflateSafe());
 * }
 */
export function StreamBytes(options: StreamBytesOptions = {}): MethodDecorator {
  checkOptions(options);
  // The method itself is wrapped, because an interceptor cannot make sure that it is the innermost one.
  return (target, key, descriptor: PropertyDescriptor | undefined) => {
    const handler = descriptor?.value as Handler | undefined;
    if (!descriptor || typeof handler !== 'function') throw new TypeError('StreamBytes: it decorates methods only');
    Res({ passthrough: true })(target, key, RESPONSE_INDEX);

    const streaming: Handler = function (...parts) {
      // Called by a unit test or by another method.
      if (parts.length <= RESPONSE_INDEX) return handler.apply(this, parts);
      const reply = new Reply(parts.splice(RESPONSE_INDEX)[0] as PlatformResponse);
      while (parts.length > handler.length && parts.at(-1) === undefined) parts.pop();
      return Promise.resolve(handler.apply(this, parts)).then((result) => respondWith(result, reply, options));
    };
    Object.defineProperty(streaming, 'name', { value: handler.name });
    copyMetadata(handler, streaming);
    descriptor.value = streaming;
    UseGuards(watchingGuard)(target, key, descriptor);
  };
}
