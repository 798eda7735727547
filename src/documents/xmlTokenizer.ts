import { indexOfByte } from '#platform';
import { isSpace } from '../bytes/bytes.js';

export interface XmlHandler {
  /** Character data from `at` on. Returns the index of the next `<`, or the length. */
  text(bytes: Uint8Array, at: number): number;
  /** Part of a CDATA section, which lies at `index` in the chunk. */
  cdata(bytes: Uint8Array, index: number): void;
  /** At the first byte of a start tag's name, an end tag's slash or a declaration. */
  markup(kind: 'start' | 'end' | 'declaration', index: number): void;
  /** At a tag's `>`. The name is valid during the call. Returns true to stop the scan after this tag. */
  tag(kind: 'start' | 'end' | 'empty', name: Uint8Array, nameLength: number, index: number): boolean;
  nameTooLong(limit: number, index: number): never;
}

const TEXT = 0;
const AFTER_LT = 1;
const NAME = 2;
const TAG = 3;
const QUOTED = 4;
const AFTER_BANG = 5;
const DECLARATION = 6;
const COMMENT = 7;
const INSTRUCTION = 8;
const CDATA = 9;

const GT = 0x3e;
const SLASH = 0x2f;
const BANG = 0x21;
const QUESTION = 0x3f;
const DASH = 0x2d;
const OPEN_BRACKET = 0x5b;
const CLOSE_BRACKET = 0x5d;
const MAX_NAME_BYTES = 4096;

const isQuote = (byte: number): boolean => byte === 0x22 || byte === 0x27;

/**
 * Tells markup from character data in any ASCII-compatible encoding, keeping nothing but the current tag's name.
 * It does not check that the document is well-formed, and expands no entity.
 */
export class XmlTokenizer {
  readonly #handler: XmlHandler;
  readonly #name = new Uint8Array(MAX_NAME_BYTES);
  #nameLength = 0;
  #state = TEXT;
  #kind: 'start' | 'end' | 'empty' = 'start';
  #quote = 0;
  #afterQuote = TAG;
  /** What `<!` seems to open, `--` or `[CDATA[`. */
  #opener = '';
  /** Bytes matched of that opener, or of the `--`, `?` or `]]` before a closing `>`. */
  #matched = 0;

  constructor(handler: XmlHandler) {
    this.#handler = handler;
  }

  get inText(): boolean {
    return this.#state === TEXT;
  }

  /** Returns where it stopped: at the end of `bytes`, or after a tag at which the handler asked it to. */
  scan(bytes: Uint8Array, at: number): number {
    while (at < bytes.length) {
      switch (this.#state) {
        case TEXT:
          at = this.#handler.text(bytes, at);
          if (at < bytes.length) {
            this.#state = AFTER_LT;
            at++;
          }
          break;
        case AFTER_LT:
          at = this.#afterLt(bytes[at], at);
          break;
        case NAME:
          at = this.#readName(bytes, at);
          break;
        case TAG:
          if (this.#inTag(bytes[at], at++)) return at;
          break;
        case QUOTED:
          at = indexOfByte(bytes, this.#quote, at) + 1;
          if (at === 0) return bytes.length;
          this.#state = this.#afterQuote;
          break;
        case AFTER_BANG:
          at = this.#afterBang(bytes[at], at);
          break;
        case DECLARATION:
          this.#inDeclaration(bytes[at++]);
          break;
        case COMMENT:
          at = this.#skipToClose(bytes, at, DASH, 2);
          break;
        case INSTRUCTION:
          at = this.#skipToClose(bytes, at, QUESTION, 1);
          break;
        default:
          at = this.#readCdata(bytes, at);
      }
    }
    return at;
  }

  #afterLt(byte: number, at: number): number {
    this.#matched = this.#nameLength = 0;
    if (byte === BANG || byte === QUESTION) {
      this.#state = byte === BANG ? AFTER_BANG : INSTRUCTION;
      return at + 1;
    }
    this.#state = NAME;
    this.#kind = byte === SLASH ? 'end' : 'start';
    this.#handler.markup(this.#kind, at);
    return byte === SLASH ? at + 1 : at;
  }

  #readName(bytes: Uint8Array, at: number): number {
    const name = this.#name;
    let length = this.#nameLength;
    for (; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte <= 0x20 || byte === GT || byte === SLASH) {
        this.#state = TAG;
        break;
      }
      if (length === MAX_NAME_BYTES) this.#handler.nameTooLong(MAX_NAME_BYTES, at);
      name[length++] = byte;
    }
    this.#nameLength = length;
    return at;
  }

  #inTag(byte: number, at: number): boolean {
    if (byte === GT) {
      this.#state = TEXT;
      return this.#handler.tag(this.#kind, this.#name, this.#nameLength, at);
    }
    if (this.#kind !== 'end' && !isSpace(byte)) this.#kind = byte === SLASH ? 'empty' : 'start';
    if (isQuote(byte)) this.#openQuote(byte);
    return false;
  }

  #openQuote(byte: number): void {
    this.#quote = byte;
    this.#afterQuote = this.#state;
    this.#state = QUOTED;
  }

  #afterBang(byte: number, at: number): number {
    if (this.#matched === 0) this.#opener = byte === DASH ? '--' : '[CDATA[';
    if (byte !== this.#opener.charCodeAt(this.#matched)) {
      this.#state = DECLARATION;
      this.#handler.markup('declaration', at);
      return at;
    }
    if (++this.#matched === this.#opener.length) {
      this.#state = byte === DASH ? COMMENT : CDATA;
      this.#matched = 0;
    }
    return at + 1;
  }

  // A DOCTYPE's internal subset holds only declarations, comments and instructions, so it reads as ordinary content.
  #inDeclaration(byte: number): void {
    if (isQuote(byte)) this.#openQuote(byte);
    else if (byte === GT || byte === OPEN_BRACKET) this.#state = TEXT;
  }

  #skipToClose(bytes: Uint8Array, at: number, closer: number, count: number): number {
    if (this.#matched === 0 && (at = indexOfByte(bytes, closer, at)) < 0) return bytes.length;
    const byte = bytes[at];
    if (byte === GT && this.#matched === count) this.#state = TEXT;
    this.#matched = byte === closer ? Math.min(this.#matched + 1, count) : 0;
    return at + 1;
  }

  #readCdata(bytes: Uint8Array, at: number): number {
    const byte = bytes[at];
    if (byte === CLOSE_BRACKET && this.#matched < 2) {
      this.#matched++;
      return at + 1;
    }
    if (byte === GT && this.#matched === 2) {
      this.#state = TEXT;
      return at + 1;
    }
    if (this.#matched > 0) {
      // The oldest bracket was data after all.
      this.#handler.cdata(Uint8Array.of(CLOSE_BRACKET), at - this.#matched--);
      return at;
    }
    const bracket = indexOfByte(bytes, CLOSE_BRACKET, at);
    const end = bracket < 0 ? bytes.length : bracket;
    this.#handler.cdata(bytes.subarray(at, end), at);
    return end;
  }
}
