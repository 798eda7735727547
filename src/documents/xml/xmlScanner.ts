import { indexOfByte } from '#platform';
import { indexBefore } from '../../base64/indexBefore.js';
import { MAX_NAME_BYTES, type Names } from '../selection/names.js';

/** Each `index` is a place in the chunk. A name is in the scanner's `Names` until the next one starts. */
export interface XmlHandler {
  /** Character data from `at` on. Returns the index of the next `<`, or the length. */
  text(bytes: Uint8Array, at: number): number;
  /** Part of a CDATA section, which lies at `index` in the chunk. */
  cdata(bytes: Uint8Array, index: number): void;
  /** At the first byte of a start tag's name, an end tag's slash or a declaration. */
  markup(kind: 'start' | 'end' | 'declaration', index: number): void;
  nameTooLong(index: number): void;
  /** After the name of a start tag. Returns whether its attributes are wanted. */
  tagName?(index: number): boolean;
  /** At the opening quote of a wanted attribute. */
  attribute?(): void;
  /** Its value from `at` on. Returns the index of the closing quote, or the length. */
  value?(bytes: Uint8Array, at: number, quote: number): number;
  /** At its closing quote. Returns true to stop the scan. */
  valueEnd?(index: number): boolean;
  /** At a tag's `>`. Returns true to stop the scan. */
  tagEnd?(kind: 'start' | 'end' | 'empty', index: number): boolean;
}

const enum State {
  Text,
  AfterLt,
  Name,
  Tag,
  SkippedQuote,
  WantedValue,
  AfterBang,
  Declaration,
  Comment,
  Instruction,
  Cdata,
}

const GT = 0x3e;
const SLASH = 0x2f;
const BANG = 0x21;
const QUESTION = 0x3f;
const DASH = 0x2d;
const OPEN_BRACKET = 0x5b;
const CLOSE_BRACKET = 0x5d;
const EQUALS = 0x3d;

const isQuote = (byte: number): boolean => byte === 0x22 || byte === 0x27;

/**
 * Tells markup from character data in any ASCII-compatible encoding, keeping nothing but the current name.
 * It does not check that the document is well-formed, and expands no entity.
 */
export class XmlScanner {
  readonly #handler: XmlHandler;
  readonly #names: Names;
  #wantsAttributes = false;
  #inAttributeName = false;
  #state = State.Text;
  #kind: 'start' | 'end' | 'empty' = 'start';
  #quote = 0;
  #afterQuote = State.Tag;
  /** What `<!` seems to open, `--` or `[CDATA[`. */
  #opener = '';
  /** Bytes matched of that opener, or of the `--`, `?` or `]]` before a closing `>`. */
  #matched = 0;

  constructor(handler: XmlHandler, names: Names) {
    this.#names = names;
    this.#handler = handler;
  }

  get inText(): boolean {
    return this.#state === State.Text;
  }

  /** Returns where it stopped: at the end of `bytes`, or where the handler asked it to. */
  scan(bytes: Uint8Array, at: number): number {
    while (at < bytes.length) {
      switch (this.#state) {
        case State.Text:
          at = this.#handler.text(bytes, at);
          if (at === bytes.length) break;
          this.#state = State.AfterLt;
          if (++at === bytes.length) break;
        // falls through
        case State.AfterLt:
          at = this.#afterLt(bytes[at], at);
          if ((this.#state as State) !== State.Name) break;
        // falls through
        case State.Name:
          at = this.#readName(bytes, at);
          if (at === bytes.length) break;
        // falls through
        case State.Tag:
          if (bytes[at] !== GT) at = this.#readTag(bytes, at);
          if (at === bytes.length) break;
          if (bytes[at] === GT) {
            this.#state = State.Text;
            if (this.#handler.tagEnd?.(this.#kind, at)) return at + 1;
          } else {
            this.#openQuote(bytes[at]);
          }
          at++;
          break;
        case State.WantedValue:
          at = (this.#handler as Required<XmlHandler>).value(bytes, at, this.#quote);
          if (at === bytes.length) break;
          this.#state = State.Tag;
          if ((this.#handler as Required<XmlHandler>).valueEnd(at++)) return at;
          break;
        case State.SkippedQuote:
          at = indexOfByte(bytes, this.#quote, at) + 1;
          if (at === 0) return bytes.length;
          this.#state = this.#afterQuote;
          break;
        case State.AfterBang:
          at = this.#afterBang(bytes[at], at);
          break;
        case State.Declaration:
          this.#inDeclaration(bytes[at++]);
          break;
        case State.Comment:
          at = this.#skipToClose(bytes, at, DASH, 2);
          break;
        case State.Instruction:
          at = this.#skipToClose(bytes, at, QUESTION, 1);
          break;
        default:
          at = this.#readCdata(bytes, at);
      }
    }
    return at;
  }

  #afterLt(byte: number, at: number): number {
    this.#matched = this.#names.length = 0;
    this.#wantsAttributes = this.#inAttributeName = false;
    if (byte === BANG || byte === QUESTION) {
      this.#state = byte === BANG ? State.AfterBang : State.Instruction;
      return at + 1;
    }
    this.#state = State.Name;
    this.#kind = byte === SLASH ? 'end' : 'start';
    this.#handler.markup(this.#kind, at);
    return byte === SLASH ? at + 1 : at;
  }

  #readName(bytes: Uint8Array, at: number): number {
    const name = this.#names.bytes;
    let { length } = this.#names;
    for (; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte <= 0x20 || byte === GT || byte === SLASH) break;
      if (length === MAX_NAME_BYTES) this.#handler.nameTooLong(at);
      name[length++] = byte;
    }
    this.#names.length = length;
    if (at === bytes.length) return at;
    this.#state = State.Tag;
    if (this.#kind === 'start' && this.#handler.tagName?.(at)) this.#wantsAttributes = true;
    return at;
  }

  /** Reads up to the next quote or `>`, and returns its index or the length. */
  #readTag(bytes: Uint8Array, at: number): number {
    const names = this.#names;
    for (; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === GT) break;
      if (byte > 0x20 && this.#kind !== 'end') this.#kind = byte === SLASH ? 'empty' : 'start';
      if (isQuote(byte)) break;
      if (!this.#wantsAttributes) continue;
      const inName = byte > 0x20 && byte !== EQUALS;
      if (inName && !this.#inAttributeName) names.length = 0;
      if (inName) names.push(byte);
      this.#inAttributeName = inName;
    }
    return at;
  }

  #openQuote(byte: number): void {
    this.#quote = byte;
    this.#afterQuote = this.#state;
    this.#inAttributeName = false;
    this.#state = this.#wantsAttributes ? State.WantedValue : State.SkippedQuote;
    if (this.#wantsAttributes) this.#handler.attribute?.();
  }

  #afterBang(byte: number, at: number): number {
    if (this.#matched === 0) this.#opener = byte === DASH ? '--' : '[CDATA[';
    if (byte !== this.#opener.charCodeAt(this.#matched)) {
      this.#state = State.Declaration;
      this.#handler.markup('declaration', at);
      return at;
    }
    if (++this.#matched === this.#opener.length) {
      this.#state = byte === DASH ? State.Comment : State.Cdata;
      this.#matched = 0;
    }
    return at + 1;
  }

  // A DOCTYPE's internal subset holds only declarations, comments and instructions, so it reads as ordinary content.
  #inDeclaration(byte: number): void {
    if (isQuote(byte)) this.#openQuote(byte);
    else if (byte === GT || byte === OPEN_BRACKET) this.#state = State.Text;
  }

  #skipToClose(bytes: Uint8Array, at: number, closer: number, count: number): number {
    if (this.#matched === 0 && (at = indexOfByte(bytes, closer, at)) < 0) return bytes.length;
    const byte = bytes[at];
    if (byte === GT && this.#matched === count) this.#state = State.Text;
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
      this.#state = State.Text;
      return at + 1;
    }
    if (this.#matched > 0) {
      // No `]]>` follows, so the first waiting `]` was data.
      this.#handler.cdata(Uint8Array.of(CLOSE_BRACKET), at - this.#matched--);
      return at;
    }
    const end = indexBefore(bytes, CLOSE_BRACKET, at);
    this.#handler.cdata(bytes.subarray(at, end), at);
    return end;
  }
}
