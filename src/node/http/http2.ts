import type { Http2ServerResponse, Http2Stream, ServerHttp2Stream } from 'node:http2';
import type { Readable, Writable } from 'node:stream';
import { adapterFor } from '../foreign/adapter.js';
import { beforeCall } from '../streams/beforeCall.js';

/** The HTTP/2 stream that this is, or that lies under this request or response. */
export function http2StreamOf(stream: Readable | Writable): Http2Stream | undefined {
  const isHttp2 = (value: unknown): value is Http2Stream =>
    typeof (value as Partial<Http2Stream> | undefined)?.sendTrailers === 'function';
  return [stream, (stream as Partial<Http2ServerResponse>).stream].find(isHttp2);
}

/** As `http2StreamOf`, but only on the server's side. */
export function serverStreamOf(stream: Readable | Writable): ServerHttp2Stream | undefined {
  const http2 = http2StreamOf(stream);
  return http2 && 'respond' in http2 ? (http2 as ServerHttp2Stream) : undefined;
}

/**
 * Node ends the readable side of an HTTP/2 stream in the same way when it is reset or its connection is lost. The
 * difference is that the peer's own end comes while the stream is still open. No event marks that moment on a paused
 * stream, so we watch for `push(null)`. If Node stops calling that, whole streams fail as `TRUNCATED`.
 */
export function watchPeerEnd(stream: Http2Stream): { ended: () => boolean; stop: () => void } {
  let ended = adapterFor(stream).hasAllInput() === true;
  return {
    ended: () => ended && !stream.rstCode && !(stream.aborted && serverStreamOf(stream)),
    stop: beforeCall(stream, 'push', ([chunk]) => (ended ||= chunk === null && !stream.closed && !stream.destroyed)),
  };
}
