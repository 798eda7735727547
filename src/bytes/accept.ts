import { asBytes, kindOf, utf8 } from './bytes.js';

/** Checks one value of a stream and gives the form that operators work on, or throws a `TypeError`. */
export type Accept<T> = (value: unknown, operator: string) => T;

function wrongKind(operator: string, wanted: string, value: unknown): TypeError {
  const kind = kindOf(value);
  let fix = `map each value to ${wanted}`;
  if (kind === 'Number') fix = 'from(bytes) emits one number per byte; use fromBytes(bytes) or of(bytes)';
  else if (kind === 'String') fix = 'put encodeText() before it';
  else if (asBytes(value)) fix = 'put decodeText() before it';
  else if (ArrayBuffer.isView(value)) fix = 'use new Uint8Array(buffer, byteOffset, byteLength)';
  return new TypeError(`${operator}: expected ${wanted} but got a value of type ${kind}: ${fix}`);
}

export function acceptBytes(value: unknown, operator: string): Uint8Array {
  const bytes = asBytes(value);
  if (bytes) return bytes;
  throw wrongKind(operator, 'a Uint8Array', value);
}

export function acceptText(value: unknown, operator: string): string {
  if (typeof value === 'string') return value;
  throw wrongKind(operator, 'a string', value);
}

export function acceptBytesOrText(value: unknown, operator: string): Uint8Array | string {
  return typeof value === 'string' ? value : acceptBytes(value, operator);
}

export function acceptAsUtf8(value: unknown, operator: string): Uint8Array {
  return typeof value === 'string' ? utf8(value) : acceptBytes(value, operator);
}

export function acceptAny<T>(value: unknown): T {
  return value as T;
}
