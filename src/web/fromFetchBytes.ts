import { EMPTY, isObservable, type Observable, throwError } from 'rxjs';
import type { ByteChunk } from '../bytes/bytes.js';
import { DEFAULT_MAX_BUFFER_BYTES } from '../bytes/limits.js';
import { checkFunction, checkLimit } from '../bytes/options.js';
import { labelOf } from '../pacing/producer.js';
import { bufferLimit, type BufferOptions } from '../pacing/sinkOptions.js';
import { fetchResponse } from './fetchResponse.js';
import { fetchUpload } from './fetchUpload.js';
import { readWebStream } from './fromReadableStream.js';

export interface FromFetchBytesOptions extends RequestInit {
  /** Gets a 2xx response before its first byte is emitted. Leave its body alone. */
  onResponse?: (response: Response) => void;
}

export interface FromFetchBytesUploadOptions extends Omit<FromFetchBytesOptions, 'body'>, BufferOptions {
  /** An Observable is subscribed to for each request: streamed where the runtime can, else gathered first. */
  body?: Observable<ByteChunk> | RequestInit['body'];
  /** How much of an Observable `body` may be gathered, before `LIMIT`. Default 256 MiB. */
  maxGatherBytes?: number;
}

/** The server answered with a status outside 200 to 299. The response's body has not been read. */
export class HttpStatusError extends Error {
  override readonly name: string = 'HttpStatusError';
  readonly status: number;
  readonly response: Response;

  constructor(response: Response) {
    super(`fromFetchBytes: the server answered with status ${response.status}`);
    this.status = response.status;
    this.response = response;
  }
}

/**
 * Fetches on each subscription and emits the body as it arrives. Unsubscribing aborts the request.
 *
 * A status outside 200 to 299 is an `HttpStatusError` that carries the response.
 *
 * @example
 * fromFetchBytes('/export.ndjson').pipe(parseNdjson());
 * fromFetchBytes('/import', { method: 'POST', body: fromBlob(file).pipe(deflate()) });
 */
export function fromFetchBytes(
  input: string | URL | Request,
  options: FromFetchBytesOptions | FromFetchBytesUploadOptions = {},
): Observable<Uint8Array> {
  const operator = 'fromFetchBytes';
  const {
    onResponse,
    body,
    maxGatherBytes = DEFAULT_MAX_BUFFER_BYTES,
    maxBufferBytes,
    ...init
  }: FromFetchBytesUploadOptions = options;
  if (onResponse !== undefined) checkFunction(operator, 'onResponse', onResponse);
  const limits = {
    maxGatherBytes: checkLimit(operator, 'maxGatherBytes', maxGatherBytes),
    maxBufferBytes: bufferLimit(operator, { maxBufferBytes }),
  };
  const label = labelOf(operator);
  const read = (response: Response): Observable<Uint8Array> => {
    if (!response.ok) return throwError(() => new HttpStatusError(response));
    onResponse?.(response);
    const stream = response.body;
    return stream ? readWebStream(label, () => stream) : EMPTY;
  };
  return isObservable(body)
    ? fetchUpload(input, init, { operator, body, ...limits }, read)
    : fetchResponse(input, body === undefined ? init : { ...init, body }, read);
}
