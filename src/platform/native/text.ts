import { Buffer, isAscii, isUtf8, transcode } from 'node:buffer';
import { TextDecoder } from '@exodus/bytes/encoding.js';
import type { Decoder } from '../types.js';
import { asBuffer } from './scan.js';

/** From this size, going through UTF-16 beats V8's own UTF-8 decoder. */
const TRANSCODE_FROM = 2048;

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
  return Buffer.byteLength(text);
}
