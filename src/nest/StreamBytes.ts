import { type CanActivate, Res, UseGuards } from '@nestjs/common';
import type { StreamBytesOptions } from './response/byteResponse.js';
import { copyMetadata, parameterCount } from './metadata.js';
import { Reply } from './response/reply.js';
import { checkOptions, respond } from './response/respond.js';

type Handler = (this: unknown, ...parts: unknown[]) => unknown;

/** A guard runs even when a cache answers in the handler's place, so `Reply` gets to check that answer too. */
const watchReply: CanActivate = {
  canActivate(context) {
    Reply.of(context.switchToHttp().getResponse());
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
  // An interceptor could not be sure of the innermost place, so the method itself is wrapped.
  return (target, key, descriptor: PropertyDescriptor | undefined) => {
    const handler = descriptor?.value as Handler | undefined;
    if (!descriptor || typeof handler !== 'function') throw new TypeError('StreamBytes: it decorates methods only');
    // NestJS hands over the response as one more argument, which no pipe sees.
    const index = parameterCount(target, key, handler);
    Res({ passthrough: true })(target, key, index);

    const streaming: Handler = function (...parts) {
      const reply = Reply.of(parts[index]);
      // Called by a unit test or by another method.
      if (!reply) return handler.apply(this, parts);
      const result = handler.apply(this, parts.slice(0, index));
      return Promise.resolve(result).then((value) => respond(value, reply, options));
    };
    Object.defineProperty(streaming, 'name', { value: handler.name });
    copyMetadata(handler, streaming);
    descriptor.value = streaming;
    UseGuards(watchReply)(target, key, descriptor);
  };
}
