import type { ServerResponse } from 'node:http';
import { lastValueFrom, type Observable } from 'rxjs';
import { ByteStreamError } from '../../bytes/error.js';
import { spool, type SpoolOptions } from '../../node/spool.js';
import { whenOver } from '../http.js';

const OPERATOR = 'BodyBytes';

function whyGone(response: ServerResponse): ByteStreamError {
  return response.writableEnded
    ? new ByteStreamError('CLOSED', OPERATOR, 'the spooled body went with the response. Read it before answering')
    : new ByteStreamError('TRUNCATED', OPERATOR, 'the client left before the answer');
}

/** Takes in the whole body, and keeps it for any number of readers until the response is over. */
export async function spooledBody(
  body$: Observable<Uint8Array>,
  response: ServerResponse,
  options: SpoolOptions,
): Promise<Observable<Uint8Array>> {
  const lifetime = new AbortController();
  const { bytes$, slice } = spool(body$, { ...options, maxBytes: Infinity, signal: lifetime.signal });
  whenOver(response, () => lifetime.abort(whyGone(response)));
  // Waits for the spool to complete or fail, as on a full disk. A slice beyond the end does so without reading.
  await lastValueFrom(slice(Number.MAX_SAFE_INTEGER), { defaultValue: undefined });
  return bytes$;
}
