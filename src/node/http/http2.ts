import type { Http2ServerResponse, Http2Stream, ServerHttp2Stream } from 'node:http2';
import type { Writable } from 'node:stream';
import { ignore } from '../../pacing/pull.js';
import { beforeCall } from '../foreign/beforeCall.js';
import { hasAllInput, type Stream } from '../foreign/streamState.js';

const STATUSES_WITHOUT_BODY: readonly unknown[] = [204, 205, 304];

/** The HTTP/2 stream that this is, or that lies under this request or response. */
export function http2StreamOf(stream: Stream): Http2Stream | undefined {
  const isHttp2 = (value: unknown): value is Http2Stream =>
    typeof (value as Partial<Http2Stream> | undefined)?.sendTrailers === 'function';
  return [stream, (stream as Partial<Http2ServerResponse>).stream].find(isHttp2);
}

export function isServerSide(stream: Http2Stream): stream is ServerHttp2Stream {
  return 'respond' in stream;
}

/** The server's stream, if this is a response that must have no body. Writing to one resets it. */
export function bodilessResponse(response: Writable): ServerHttp2Stream | undefined {
  const stream = http2StreamOf(response);
  if (!stream || !isServerSide(stream)) return undefined;
  const status = stream.sentHeaders?.[':status'] ?? (response as Partial<Http2ServerResponse>).statusCode;
  const isHead = (stream as { headRequest?: boolean }).headRequest;
  return isHead || STATUSES_WITHOUT_BODY.includes(status) ? stream : undefined;
}

/**
 * Node ends the readable side of an HTTP/2 stream in the same way when it is reset or its connection is lost.
 * The difference is that the peer's own end comes while the stream is still open.
 */
export function watchPeerEnd(stream: Http2Stream): { ended: () => boolean; stop: () => void } {
  let ended = hasAllInput(stream);
  const onPush = (chunk: unknown): void => {
    ended ||= chunk === null && !stream.closed && !stream.destroyed;
  };
  return {
    ended: () => ended && !stream.rstCode && !(stream.aborted && isServerSide(stream)),
    stop: ended ? ignore : beforeCall(stream, 'push', onPush),
  };
}
