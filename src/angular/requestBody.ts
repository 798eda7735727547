import { defer, finalize, from, isObservable, type Observable } from 'rxjs';
import { type ByteChunk, kindOf } from '../bytes/bytes.js';
import { ByteStreamError } from '../bytes/error.js';
import { fromAsyncIterable } from '../flow/fromAsyncIterable.js';
import { gatherBody, type Upload } from '../web/fetchUpload.js';
import { fromReadableStream } from '../web/fromReadableStream.js';

export const BYTES_TYPE = 'application/octet-stream';

const opened = /* @__PURE__ */ new WeakSet<object>();

/** A generator or a Node stream that has been read just ends, so a retry would send an empty body as the whole. */
function readOnce(operator: string, body: AsyncIterable<Uint8Array>): Observable<Uint8Array> {
  return defer(() => {
    if (opened.has(body)) {
      const message =
        'the body has been read. To send it again, give fromAsyncIterable a function that makes a new one';
      throw new ByteStreamError('CLOSED', operator, message);
    }
    opened.add(body);
    return fromAsyncIterable(body);
  });
}

/** The bytes of a body that is some kind of stream. */
export function streamOf(operator: string, body: unknown): Observable<ByteChunk> | undefined {
  if (typeof body !== 'object' || body === null) return undefined;
  if (isObservable(body)) return body as Observable<ByteChunk>;
  if (kindOf(body) === 'ReadableStream') return fromReadableStream(body as ReadableStream<Uint8Array>);
  return Symbol.asyncIterator in body ? readOnce(operator, body as AsyncIterable<Uint8Array>) : undefined;
}

/** Angular would send a view, or another realm's `ArrayBuffer`, as JSON. */
export function sendable(body: unknown): unknown {
  if (body instanceof ArrayBuffer) return body;
  if (kindOf(body) === 'ArrayBuffer') return sendable(new Uint8Array(body as ArrayBuffer));
  if (!ArrayBuffer.isView(body)) return body;
  return new Uint8Array(body.buffer, body.byteOffset, body.byteLength).slice().buffer;
}

/** Emits all of the body as one `Blob`. */
export function gathered(upload: Upload): Observable<Blob> {
  return defer(() => {
    const controller = new AbortController();
    return from(gatherBody(upload, controller.signal, BYTES_TYPE)).pipe(finalize(() => controller.abort()));
  });
}
