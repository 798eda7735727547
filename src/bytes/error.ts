export type ByteStreamErrorCode =
  | 'TRUNCATED'
  | 'INVALID_DATA'
  | 'CHECKSUM'
  | 'TRAILING_DATA'
  | 'NEEDS_DICTIONARY'
  | 'NOT_FOUND'
  | 'LIMIT'
  | 'OVERFLOW'
  | 'TIMEOUT'
  | 'CLOSED';

export interface ByteStreamErrorDetails {
  offset?: number | undefined;
  limit?: number | undefined;
  line?: number | undefined;
  cause?: unknown;
}

const BRAND = Symbol.for('rxjs-bytes.error');

/** The one error that bad, cut-off or oversized input ends in. */
export class ByteStreamError extends Error {
  /** Node prints this for an uncaught error, and bundlers rename classes. */
  static override readonly name: string = 'ByteStreamError';
  override readonly name: string = 'ByteStreamError';
  readonly code: ByteStreamErrorCode;
  /** The export that raised it, such as `'inflateSafe'`. */
  readonly operator: string;
  /** Where it happened, in that operator's input bytes. */
  declare readonly offset?: number;
  /** The limit that was passed. */
  declare readonly limit?: number;
  /** The line, counted from 1, for operators that read lines. */
  declare readonly line?: number;
  declare readonly cause?: unknown;

  constructor(code: ByteStreamErrorCode, operator: string, message: string, details: ByteStreamErrorDetails = {}) {
    super(`${operator}: ${message}`);
    this.code = code;
    this.operator = operator;
    Object.assign(this, Object.fromEntries(Object.entries(details).filter(([, value]) => value !== undefined)));
    Object.defineProperty(this, BRAND, { value: true });
  }

  // One program may load the ESM and the CommonJS copy; `instanceof` holds across them.
  static override [Symbol.hasInstance](value: unknown): boolean {
    if (this !== ByteStreamError) return Function.prototype[Symbol.hasInstance].call(this, value);
    return typeof value === 'object' && value !== null && BRAND in value;
  }
}

const QUOTED_UNITS = 16;

/** The first few bytes or characters of the input, safe to put in a log line. */
export function quote(input: Uint8Array | string): string {
  let quoted = '';
  for (let i = 0; i < Math.min(input.length, QUOTED_UNITS); i++) {
    const unit = typeof input === 'string' ? input.charCodeAt(i) : input[i];
    if (unit >= 0x20 && unit < 0x7f) quoted += JSON.stringify(String.fromCharCode(unit)).slice(1, -1);
    else if (unit <= 0xff) quoted += `\\x${unit.toString(16).padStart(2, '0')}`;
    else quoted += `\\u${unit.toString(16).padStart(4, '0')}`;
  }
  return `"${quoted}${input.length > QUOTED_UNITS ? '...' : ''}"`;
}
