import { isBytes } from '../bytes/bytes.js';
import { ByteStreamError } from '../bytes/error.js';

const ROW = 16;
/** A string up to this length is shown whole. */
export const SHORT_TEXT = 80;

export function hexOf(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join(' ');
}

function textOf(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '.')).join('');
}

/** In place of what JSON would show as `{}`, or leave out. */
function showable(part: unknown): unknown {
  if (isBytes(part)) return describe(part);
  if (typeof part === 'function') return '(a function, which equals only itself)';
  return part instanceof Map || part instanceof Set ? [...part] : part;
}

/** One short line: bytes as hex and text, errors by their code. */
export function describe(value: unknown): string {
  if (isBytes(value)) {
    const shown = value.subarray(0, ROW);
    return value.length === 0
      ? '(no bytes)'
      : `${hexOf(shown)} |${textOf(shown)}|${value.length > ROW ? ` ... ${value.length} bytes` : ''}`;
  }
  if (value instanceof ByteStreamError) return `${value.code} (${value.message})`;
  if (value instanceof Error) return `${value.name} (${value.message})`;
  try {
    return JSON.stringify(value, (_key, part: unknown) => showable(part)) ?? String(value);
  } catch {
    return String(value);
  }
}

function firstDifference<T>(expected: ArrayLike<T>, actual: ArrayLike<T>): number {
  let at = 0;
  while (at < expected.length && expected[at] === actual[at]) at++;
  return at;
}

/** The rows of a hex dump in which two arrays first differ, with the byte marked. */
export function diffBytes(expected: Uint8Array, actual: Uint8Array): string {
  const at = firstDifference(expected, actual);
  const start = at - (at % ROW);
  const row = (name: string, bytes: Uint8Array): string => {
    const part = bytes.subarray(start, start + ROW);
    return `  ${name.padEnd(8)} ${start.toString(16).padStart(8, '0')}  ${hexOf(part).padEnd(ROW * 3)}|${textOf(part)}|`;
  };
  return [
    `first difference at byte ${at} (expected ${expected.length} bytes, got ${actual.length})`,
    row('expected', expected),
    row('actual', actual),
    `${' '.repeat(21 + (at - start) * 3)}^^`,
  ].join('\n');
}

/** The part of two long strings in which they first differ. */
export function diffText(expected: string, actual: string): string {
  const at = firstDifference(expected, actual);
  const start = Math.max(0, at - ROW);
  const part = (text: string): string => JSON.stringify(text.slice(start, start + SHORT_TEXT));
  return [
    `first difference at character ${at} (expected ${expected.length} characters, got ${actual.length})`,
    `  expected ${part(expected)}`,
    `  actual   ${part(actual)}`,
  ].join('\n');
}

/** Deep equality in which any two byte arrays with the same content are equal. `parents` ends a cycle. */
export function isSame(expected: unknown, actual: unknown, parents: [object, object][] = []): boolean {
  if (Object.is(expected, actual)) return true;
  if (typeof expected !== 'object' || typeof actual !== 'object' || !expected || !actual) return false;
  if (isBytes(expected) && isBytes(actual)) {
    return expected.length === actual.length && firstDifference(expected, actual) === expected.length;
  }
  const kind = Object.prototype.toString.call(expected);
  if (kind !== Object.prototype.toString.call(actual)) return false;
  if (parents.some((pair) => pair[0] === expected && pair[1] === actual)) return true;
  return isSameParts(partsOf(expected, kind), partsOf(actual, kind), [...parents, [expected, actual]]);
}

function partsOf(value: object, kind: string): Record<string, unknown> {
  if (kind === '[object Error]') return { ...value, name: (value as Error).name, message: (value as Error).message };
  if (kind === '[object ArrayBuffer]') return { bytes: new Uint8Array(value as ArrayBuffer) };
  if (kind === '[object URL]') return { href: (value as URL).href };
  if (kind === '[object Date]' || kind === '[object RegExp]')
    return { value: kind === '[object Date]' ? Number(value) : (value as RegExp).toString() };
  return { ...(Symbol.iterator in value ? [...(value as Iterable<unknown>)] : value) };
}

function isSameParts(
  expected: Record<string, unknown>,
  actual: Record<string, unknown>,
  parents: [object, object][],
): boolean {
  const keys = Object.keys(expected);
  return (
    keys.length === Object.keys(actual).length &&
    keys.every((key) => key in actual && isSame(expected[key], actual[key], parents))
  );
}
