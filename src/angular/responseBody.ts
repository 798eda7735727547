/** What a server may put before JSON, so that no page can load it as a script. */
const XSSI_PREFIX = /^\)\]\}',?\n/;

export function readText(bytes: Uint8Array, type: string | null): string {
  try {
    return new TextDecoder(type?.match(/charset=\s*"?([^\s";]+)/i)?.[1]).decode(bytes);
  } catch {
    return new TextDecoder().decode(bytes);
  }
}

export function readJson(bytes: Uint8Array): unknown {
  const text = new TextDecoder().decode(bytes).replace(XSSI_PREFIX, '');
  return text === '' ? null : JSON.parse(text);
}

/** JSON if it is expected and parses, else text, as handlers of `HttpErrorResponse` expect. */
export function readErrorBody(bytes: Uint8Array, type: string | null, json = type?.includes('json')): unknown {
  try {
    if (json) return readJson(bytes);
  } catch {
    // A gateway's error page, or a body cut at the limit.
  }
  return readText(bytes, type) || null;
}
