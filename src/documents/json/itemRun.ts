import type { DocumentInput } from '../input/documentInput.js';
import { COMMA, isBlank, OPEN_ARRAY, OPEN_OBJECT, QUOTE } from './jsonScanner.js';

/** Enough of `{"name"` to tell most objects from those inside them. */
const OBJECT_START_BYTES = 5;

/** The last comma before `limit` whose next item begins like the one after `start`. It may lie inside an item. */
function guessItemEnd(bytes: Uint8Array, start: number, limit: number): number | undefined {
  let next = start + 1;
  while (next < bytes.length && isBlank(bytes[next])) next++;
  if (bytes[next] === OPEN_OBJECT) next += OBJECT_START_BYTES;
  else if (bytes[next] === OPEN_ARRAY || bytes[next] === QUOTE) next++;
  const opening = bytes.subarray(start, next);
  for (let end = Math.min(limit, bytes.length - 1); end > start; end--) {
    if (bytes[end] === COMMA && opening.every((byte, i) => bytes[end + i] === byte)) return end;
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
    return text && text.trim() ? { items: JSON.parse(`[${text}]`) as unknown[], end } : undefined;
  } catch {
    return undefined;
  }
}
