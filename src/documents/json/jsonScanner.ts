import { hexValue } from '../../base64/decodeHex.js';
import { indexBefore } from '../../base64/indexBefore.js';
import { quote } from '../../bytes/error.js';
import type { DocumentInput } from '../documentInput.js';
import type { Names } from '../names.js';
import type { Section } from '../section.js';

export const QUOTE = 0x22;
export const OPEN_ARRAY = 0x5b;
export const OPEN_OBJECT = 0x7b;

/** The kind of a value is its first byte, and each `index` a place in the piece. */
export interface JsonHandler {
  /** Where the bytes of a key go, while keys are wanted. */
  readonly names: Names | undefined;
  /** After a wanted key. */
  key(): void;
  /** At the first byte of a value. For a string, it may return the section that is to get its content. */
  open(kind: number, index: number): Section | void;
  /** Just past the last byte of a value. Returns true to stop the scan. */
  close(kind: number, index: number): boolean;
  /** Before a syntax error. It may throw for a limit that was passed first, which a cut here would have shown. */
  broken?(index: number): void;
}

const VALUE = 0;
const FIRST_ITEM = 1;
const KEY = 2;
const FIRST_KEY = 3;
const AFTER_KEY = 4;
const AFTER_VALUE = 5;
const STRING = 6;
const ESCAPE = 7;
const LITERAL = 8;
const NUMBER = 9;

const BACKSLASH = 0x5c;
export const COMMA = 0x2c;
const COLON = 0x3a;
/** A closing bracket is this far after its opening one. */
export const TO_CLOSER = 2;

/** The state of a number after each of `0`, `1` to `9`, `.`, `e`, `-` and `+`. A row that ends in `$` is a whole number. */
const NUMBER_STATES = [
  '23  1  ',
  '23     ',
  '  46  $',
  '3346  $',
  '55     ',
  '55 6  $',
  '88  77 ',
  '88     ',
  '88    $',
];

function numberColumn(byte: number): number {
  if (byte >= 0x30 && byte <= 0x39) return byte === 0x30 ? 0 : 1;
  return byte === 0x2e ? 2 : (byte | 0x20) === 0x65 ? 3 : byte === 0x2d ? 4 : byte === 0x2b ? 5 : -1;
}

export const isBlank = (byte: number): boolean => byte === 0x20 || byte === 0x0a || byte === 0x0d || byte === 0x09;

/** Checks one JSON document as it arrives, and keeps nothing but the open brackets. */
export class JsonScanner {
  /** The opening bracket of each open array and object. */
  readonly brackets: number[] = [];
  readonly #handler: JsonHandler;
  readonly #input: DocumentInput;
  readonly #maxDepth: number;
  #state = VALUE;
  #kind = 0;
  #inKey = false;
  #section: Section | void = undefined;
  #literal = '';
  /** How far a literal or an escape has been read, or the state of a number. */
  #progress = 0;
  #escaped = 0;
  #stopped = false;

  constructor(handler: JsonHandler, input: DocumentInput, maxDepth: number) {
    this.#handler = handler;
    this.#input = input;
    this.#maxDepth = maxDepth;
  }

  /** Whether the input may end here. */
  get whole(): boolean {
    const endsNumber = this.#state === NUMBER && NUMBER_STATES[this.#progress].endsWith('$');
    return this.brackets.length === 0 && (this.#state === AFTER_VALUE || endsNumber);
  }

  /** Whether the innermost open bracket is that of an array. A value's own does not count while it opens or closes. */
  get inArray(): boolean {
    return this.brackets.at(-1) === OPEN_ARRAY;
  }

  /** Returns where it stopped: at the end of `bytes`, or after a value at which the handler asked it to. */
  scan(bytes: Uint8Array, at: number): number {
    this.#stopped = false;
    while (at < bytes.length && !this.#stopped) {
      const state = this.#state;
      if (state === STRING) at = this.#readString(bytes, at);
      else if (state === NUMBER) at = this.#readNumber(bytes, at);
      else if (state === LITERAL) this.#inLiteral(bytes[at], at++);
      else if (state === ESCAPE) this.#inEscape(bytes[at], at++);
      else if (isBlank(bytes[at])) at++;
      else this.#token(state, bytes[at], at++);
    }
    return at;
  }

  #token(state: number, byte: number, index: number): void {
    const { brackets } = this;
    const bracket = brackets.length > 0 ? brackets[brackets.length - 1] : undefined;
    const mayClose = state === AFTER_VALUE || state === FIRST_ITEM || state === FIRST_KEY;
    if (mayClose && byte - TO_CLOSER === bracket) {
      this.#kind = brackets.pop() as number;
      this.#close(index + 1);
    } else if (state <= FIRST_ITEM) {
      this.#open(byte, index);
    } else if (state <= FIRST_KEY && byte === QUOTE) {
      this.#state = STRING;
      this.#inKey = true;
      if (this.#handler.names) this.#handler.names.length = 0;
    } else if (state === AFTER_KEY && byte === COLON) {
      this.#state = VALUE;
    } else if (state === AFTER_VALUE && byte === COMMA && bracket) {
      this.#state = bracket === OPEN_ARRAY ? VALUE : KEY;
    } else {
      this.#fail(byte, index, bracket ? '' : '. A document is one value: for one on each line, use parseNdjson');
    }
  }

  #open(byte: number, index: number): void {
    const isContainer = byte === OPEN_ARRAY || byte === OPEN_OBJECT;
    if (byte === QUOTE) {
      this.#state = STRING;
    } else if (isContainer) {
      const limit = this.#maxDepth;
      if (this.brackets.length === limit) {
        throw this.#input.errorAt('LIMIT', `values nest deeper than maxDepth (${limit})`, index, limit);
      }
      this.#state = byte === OPEN_ARRAY ? FIRST_ITEM : FIRST_KEY;
    } else if (byte === 0x74 || byte === 0x66 || byte === 0x6e) {
      this.#literal = byte === 0x74 ? 'true' : byte === 0x66 ? 'false' : 'null';
      this.#progress = 1;
      this.#state = LITERAL;
    } else {
      this.#progress = 0;
      if (!this.#inNumber(byte)) this.#fail(byte, index);
      this.#state = NUMBER;
    }
    this.#section = this.#handler.open((this.#kind = byte), index);
    if (isContainer) this.brackets.push(byte);
  }

  #close(index: number): void {
    this.#state = AFTER_VALUE;
    this.#section = undefined;
    this.#stopped = this.#handler.close(this.#kind, index);
  }

  #readString(bytes: Uint8Array, at: number): number {
    if (this.#section?.active) at = this.#readSection(this.#section, bytes, at);
    const start = at;
    let byte = 0;
    for (const { length } = bytes; at < length; at++) {
      // Lower-case letters, the commonest, pass the first test.
      if ((byte = bytes[at]) <= BACKSLASH && (byte === QUOTE || byte === BACKSLASH || byte < 0x20)) break;
    }
    const names = this.#inKey ? this.#handler.names : undefined;
    if (names) for (let i = start; i < at; i++) names.push(bytes[i]);
    if (at === bytes.length) return at;
    if (byte === BACKSLASH) {
      names?.push(byte);
      this.#state = ESCAPE;
      this.#progress = 0;
    } else if (byte !== QUOTE) {
      this.#fail(byte, at);
    } else if (this.#inKey) {
      this.#inKey = false;
      this.#state = AFTER_KEY;
      if (names) this.#handler.key();
    } else {
      this.#close(at + 1);
    }
    return at + 1;
  }

  /** Gives the section its content. Returns the index of the closing quote or of a fault, or else the length. */
  #readSection(section: Section, bytes: Uint8Array, at: number): number {
    at = section.skim(bytes, at);
    let end = -1;
    while (at < bytes.length && section.active) {
      // Some writers escape every slash, so search for the next quote again only when it too was escaped.
      if (at > end) end = indexBefore(bytes, QUOTE, at);
      at = section.write(bytes, at, indexBefore(bytes, BACKSLASH, at, end));
      if (at === end || !section.active) break;
      this.#state = ESCAPE;
      this.#progress = 0;
      for (at++; this.#state === ESCAPE && at < bytes.length; at++) this.#inEscape(bytes[at], at);
    }
    return at;
  }

  #inEscape(byte: number, index: number): void {
    if (this.#inKey) this.#handler.names?.push(byte);
    if (this.#progress > 0) {
      const digit = hexValue(byte);
      if (digit < 0) this.#fail(byte, index);
      this.#escaped = ((this.#escaped << 4) | digit) & 0xffff;
      if (++this.#progress < 5) return;
    } else if (byte === 0x75) {
      this.#progress = 1;
      return;
    } else {
      const place = '/nr"\\tbf'.indexOf(String.fromCharCode(byte));
      if (place < 0) this.#fail(byte, index);
      this.#escaped = '/\n\r"\\\t\b\f'.charCodeAt(place);
    }
    this.#state = STRING;
    // A section refuses control characters, which must not stand in a string unescaped.
    this.#section?.put(isBlank(this.#escaped) || this.#escaped === 0x0c ? 0x20 : this.#escaped, index);
  }

  #inLiteral(byte: number, index: number): void {
    if (byte !== this.#literal.charCodeAt(this.#progress)) this.#fail(byte, index);
    if (++this.#progress === this.#literal.length) this.#close(index + 1);
  }

  #readNumber(bytes: Uint8Array, at: number): number {
    while (at < bytes.length && this.#inNumber(bytes[at])) at++;
    if (at === bytes.length) return at;
    const byte = bytes[at];
    const isDelimiter = byte === COMMA || byte - TO_CLOSER === this.brackets.at(-1) || isBlank(byte);
    if (!isDelimiter || !NUMBER_STATES[this.#progress].endsWith('$')) this.#fail(byte, at);
    this.#close(at);
    return at;
  }

  #inNumber(byte: number): boolean {
    const column = numberColumn(byte);
    const next = column < 0 ? -1 : NUMBER_STATES[this.#progress].charCodeAt(column) - 0x30;
    if (next > 0) this.#progress = next;
    return next > 0;
  }

  #fail(byte: number, index: number, hint = ''): never {
    this.#handler.broken?.(index);
    // The second byte of a Shift_JIS character may be a backslash.
    if (byte > 0x7f) hint = '. If it is not UTF-8, set encoding';
    throw this.#input.errorAt('INVALID_DATA', `${quote(Uint8Array.of(byte))} cannot stand there in JSON${hint}`, index);
  }
}
