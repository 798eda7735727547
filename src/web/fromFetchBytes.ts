import { EMPTY, type Observable, throwError } from 'rxjs';
import { checkFunction } from '../bytes/options.js';
import { fetchResponse } from './fetchResponse.js';
import { fromReadableStream } from './fromReadableStream.js';

export interface FromFetchBytesOptions extends RequestInit {
  /** Gets a 2xx response before its first byte is emitted. Leave its body alone. */
  onResponse?: (response: Response) => void;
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
 */
export function fromFetchBytes(
  input: string | URL | Request,
  options: FromFetchBytesOptions = {},
): Observable<Uint8Array> {
  const { onResponse, ...init } = options;
  if (onResponse !== undefined) checkFunction('fromFetchBytes', 'onResponse', onResponse);
  return fetchResponse(input, init, (response) => {
    if (!response.ok) return throwError(() => new HttpStatusError(response));
    onResponse?.(response);
    return response.body ? fromReadableStream(response.body) : EMPTY;
  });
}
