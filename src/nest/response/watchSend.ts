// An outer interceptor can wrap or copy a streamed response, which NestJS then sends as JSON: a success without the
// bytes. NestJS has no hook after the last interceptor, so this replaces `send` on that one response.
import type { PlatformResponse } from './reply.js';

/** The `body` property of a streamed response: all that is left of one that is copied or turned into JSON. */
export const PLACEHOLDER = 'rxjs-bytes: a streamed response has no JSON form';

/** That property in JSON, also when nested in a string. The sentence alone could be a user's text. */
const COPY = new RegExp(String.raw`"body\\*": ?\\*"${PLACEHOLDER}`);

function holdsCopy(payload: unknown): boolean {
  if (ArrayBuffer.isView(payload)) return false;
  try {
    return COPY.test(typeof payload === 'string' ? payload : JSON.stringify(payload ?? null));
  } catch {
    // The platform reports what it cannot serialize.
    return false;
  }
}

const watched = new WeakMap<PlatformResponse, { wasCalled: boolean }>();

/** Makes `send` refuse such a copy. The result tells of an answer that Fastify's hooks have not yet written. */
export function watchSend(operator: string, response: PlatformResponse): { readonly wasCalled: boolean } {
  const known = watched.get(response);
  if (known) return known;
  const state = { wasCalled: false };
  watched.set(response, state);
  const { send } = response;
  response.send = (...parts) => {
    state.wasCalled = true;
    const isStream = typeof (parts[0] as { pipe?: unknown } | undefined)?.pipe === 'function';
    if (isStream || response.statusCode >= 400 || !holdsCopy(parts[0])) return send.apply(response, parts);
    const problem = 'an interceptor has wrapped, copied or cached the response';
    throw new TypeError(`${operator}: ${problem}. Make it pass a StreamableFile on as it is`);
  };
  return state;
}
