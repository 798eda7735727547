import type { DocumentInput } from '../documentInput.js';
import { COMMA, isBlank, OPEN_OBJECT, TO_CLOSER } from './jsonScanner.js';

/** Just past the last `}` before `limit` that a comma and another object follow. It may lie in a string or deeper down. */
function guessItemEnd(bytes: Uint8Array, start: number, limit: number): number | undefined {
  for (let end = Math.min(limit, bytes.length - 1); end > start; end--) {
    if (bytes[end] !== COMMA || bytes[end - 1] !== OPEN_OBJECT + TO_CLOSER) continue;
    let next = end + 1;
    while (next < bytes.length && isBlank(bytes[next])) next++;
    if (bytes[next] === OPEN_OBJECT) return end;
  }
  return undefined;
}

/**
 * Parses the items in up to `maxBytes` after an item that ends at `start`, without scanning them. A guess at their end
 * is right exactly when they parse. Otherwise it gives nothing, and the scanner finds the items or the fault.
 */
export function guessRun(
  input: DocumentInput,
  bytes: Uint8Array,
  start: number,
  maxBytes: number,
): { items: unknown[]; end: number } | undefined {
  const end = bytes[start] === COMMA ? guessItemEnd(bytes, start, start + maxBytes) : undefined;
  const text = end && input.decode(bytes.subarray(start + 1, end));
  try {
    return text ? { items: JSON.parse(`[${text}]`) as unknown[], end } : undefined;
  } catch {
    return undefined;
  }
}
