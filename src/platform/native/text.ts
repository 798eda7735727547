import { Buffer, isAscii, isUtf8, transcode } from 'node:buffer';
import { TextDecoder } from '@exodus/bytes/encoding.js';
import * as portable from '../portable/text.js';
import type { Decoder } from '../types.js';
import { asBuffer } from './scan.js';

/** From this size, going through UTF-16 beats V8's own UTF-8 decoder. */
const TRANSCODE_FROM = 2048;
/** Below this, a loop is done before a native call has started. */
const SHORT = 24;

type Write = (this: Uint8Array, text: string, at: number) => number;
/** What `Buffer#write` calls. Unlike it, they take any `Uint8Array`. */
const { utf8Write, ucs2Write } = Buffer.prototype as { utf8Write: Write; ucs2Write: Write };

/** Node's own `TextDecoder` differs from browsers in windows-1252 and in the East Asian encodings. */
export function createDecoder(label: string, fatal: boolean): Decoder {
  return new TextDecoder(label, { fatal, ignoreBOM: true });
}

export function decodeUtf8(bytes: Uint8Array): string | undefined {
  if (isAscii(bytes)) return asBuffer(bytes).toString('latin1');
  if (!isUtf8(bytes)) return undefined;
  // A Node built without ICU has no `transcode`.
  if (bytes.length < TRANSCODE_FROM || !process.versions.icu) return asBuffer(bytes).toString('utf8');
  return transcode(bytes, 'utf8', 'utf16le').toString('utf16le');
}

export function utf8Length(text: string): number {
  return text.length < SHORT ? portable.utf8Length(text) : Buffer.byteLength(text);
}

export function isWellFormed(text: string): boolean {
  return (text as string & { isWellFormed(): boolean }).isWellFormed();
}

export function writeUtf8(text: string, bytes: Uint8Array, at: number): number {
  if (text.length < SHORT) {
    let i = 0;
    for (let unit; i < text.length && (unit = text.charCodeAt(i)) < 0x80; i++) bytes[at + i] = unit;
    if (i === text.length) return i;
  }
  return utf8Write.call(bytes, text, at);
}

export function writeUtf16(text: string, bytes: Uint8Array, at: number, littleEndian: boolean): number {
  const written = ucs2Write.call(bytes, text, at);
  if (!littleEndian) asBuffer(bytes.subarray(at, at + written)).swap16();
  return written;
}
