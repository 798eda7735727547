import { Base64Text, type Base64TextOptions } from '../../base64/base64Text.js';
import { type ByteStreamError, quote } from '../../bytes/error.js';
import type { DocumentInput } from '../input/documentInput.js';

/** Gets each section as `begin`, any number of `data`, and `end` or `fault`. Without `fault`, one fails the document. */
export interface SectionListener {
  begin?(): void;
  data(bytes: Uint8Array): void;
  end(): void;
  fault?(error: ByteStreamError): void;
}

/** Decodes one section after another. After a fault it takes nothing until the next begins. */
export class Section {
  listener: SectionListener;
  /** Whether a section has begun and not ended, with or without a fault. */
  inside = false;
  /** Whether it has begun and had no fault. */
  active = false;
  /** Added to the index of a fault, while the scanner reads a slice of the piece and not the piece itself. */
  shift = 0;
  readonly text: Base64Text;
  readonly #input: DocumentInput;
  #isEmpty = true;
  /** Whether the last piece held nothing but this section's digits. */
  #onlyDigits = false;

  constructor(input: DocumentInput, listener: SectionListener, options: Base64TextOptions) {
    this.#input = input;
    this.listener = listener;
    this.text = new Base64Text(options);
  }

  begin(): void {
    this.text.reset();
    this.inside = this.active = this.#isEmpty = true;
    this.listener.begin?.();
  }

  /** After a piece of only digits the next is likely the same, so decode it without a search for the section's end. */
  skim(bytes: Uint8Array, at: number): number {
    return at === 0 && this.#onlyDigits && this.active ? this.text.skim(bytes) : at;
  }

  /** Returns `end`, or the index of the fault. `shift` is where these bytes lie in the piece. */
  write(bytes: Uint8Array, at: number, end: number, shift = 0): number {
    if (!this.active) return at;
    this.#onlyDigits = end === bytes.length && (at === 0 || this.#onlyDigits);
    const stop = this.text.decode(bytes, at, end);
    if (stop < end) this.#refuse(shift + stop);
    return stop;
  }

  /** Takes the character that an escape stands for. */
  put(code: number, index: number): void {
    if (this.active && !this.text.put(code)) this.#refuse(index);
  }

  /** `ifEmpty` is the message for a section that must not be empty. */
  end(index: number, ifEmpty?: string): void {
    if (this.active && !this.text.flush()) this.#refuse(index);
    if (!this.text.whole) this.fault('the section ends inside a group of base64 digits, or a data: URL', index);
    this.flush();
    if (ifEmpty && this.#isEmpty) this.fault(ifEmpty, index);
    this.inside = false;
    if (!this.active) return;
    this.active = false;
    this.listener.end();
  }

  fault(message: string, index: number): void {
    if (!this.active) return;
    this.text.flush();
    this.flush();
    this.active = false;
    const error = this.#input.errorAt('INVALID_DATA', message, this.shift + index);
    if (!this.listener.fault) throw error;
    this.listener.fault(error);
  }

  /** Hands on what has been decoded. */
  flush(): void {
    const bytes = this.text.take();
    if (bytes.length === 0) return;
    this.#isEmpty = false;
    this.listener.data(bytes);
  }

  #refuse(index: number): void {
    const { text, hint } = this.text.refusal;
    this.fault(`${quote(text)} is not base64${hint}`, index - text.length + 1);
  }
}
