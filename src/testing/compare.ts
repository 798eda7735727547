import { isBytes } from '../bytes/bytes.js';
import { ByteStreamError } from '../bytes/error.js';

const ROW = 16;

export function hexOf(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join(' ');
}

function textOf(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '.')).join('');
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
    return JSON.stringify(value, (_key, part: unknown) => (isBytes(part) ? describe(part) : part)) ?? String(value);
  } catch {
    return String(value);
  }
}

function firstDifference(expected: Uint8Array, actual: Uint8Array): number {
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

/** Deep equality in which any two byte arrays with the same content are equal. */
export function isSame(expected: unknown, actual: unknown): boolean {
  if (Object.is(expected, actual)) return true;
  if (typeof expected !== 'object' || typeof actual !== 'object' || !expected || !actual) return false;
  if (isBytes(expected) && isBytes(actual)) {
    return expected.length === actual.length && firstDifference(expected, actual) === expected.length;
  }
  const kind = Object.prototype.toString.call(expected);
  if (kind !== Object.prototype.toString.call(actual)) return false;
  return isSameParts(partsOf(expected, kind), partsOf(actual, kind));
}

function partsOf(value: object, kind: string): Record<string, unknown> {
  if (kind === '[object Error]') return { ...value, name: (value as Error).name, message: (value as Error).message };
  if (kind === '[object ArrayBuffer]') return { bytes: new Uint8Array(value as ArrayBuffer) };
  if (kind === '[object Date]' || kind === '[object RegExp]')
    return { value: kind === '[object Date]' ? Number(value) : (value as RegExp).toString() };
  return { ...(Symbol.iterator in value ? [...(value as Iterable<unknown>)] : value) };
}

function isSameParts(expected: Record<string, unknown>, actual: Record<string, unknown>): boolean {
  const keys = Object.keys(expected);
  return (
    keys.length === Object.keys(actual).length &&
    keys.every((key) => key in actual && isSame(expected[key], actual[key]))
  );
}
