import { validateHeaderValue } from 'node:http';
import { checkChoice, checkCount } from '../../bytes/options.js';
import { bufferLimit, type BufferOptions } from '../../pacing/sinkOptions.js';
import { contentDisposition } from './contentDisposition.js';

export interface StreamResponseOptions extends BufferOptions {
  /** The Content-Type. Default `'application/octet-stream'`. */
  type?: string;
  /** The name to save under. Any text is safe here. */
  filename?: string;
  /** Default `'attachment'` when there is a filename. */
  disposition?: 'attachment' | 'inline';
  /** The Content-Length, when it is known. */
  length?: number;
}

/** The headers that a `StreamableFile` carries. */
export interface BodyHeaders {
  type: string | undefined;
  disposition: string | undefined;
  length: number | undefined;
}

/** Checks the options, and gives the headers that they stand for. */
export function responseHeaders(operator: string, options: StreamResponseOptions): BodyHeaders {
  const { type, filename, disposition, length } = options;
  bufferLimit(operator, options);
  if (filename !== undefined && typeof filename !== 'string')
    throw new TypeError(`${operator}: filename must be a string`);
  if (type !== undefined) validateHeaderValue('Content-Type', type);
  const kind = checkChoice(operator, 'disposition', disposition ?? 'attachment', ['attachment', 'inline']);
  return {
    type,
    disposition: filename === undefined && !disposition ? undefined : contentDisposition(kind, filename),
    length: length === undefined ? undefined : checkCount(operator, 'length', length),
  };
}

/** Browsers read a `text/` type without a charset in a legacy encoding. */
export function withUtf8(type: string | undefined): string | undefined {
  return type && /^text\//i.test(type) && !/;\s*charset=/i.test(type) ? `${type}; charset=utf-8` : type;
}
