import { ByteQueue } from '../../bytes/byteQueue.js';
import type { ByteStreamError } from '../../bytes/error.js';
import type { DocumentInput } from '../input/documentInput.js';
import type { SectionListener } from '../sections/section.js';

export function heldTooMuch(input: DocumentInput, awaited: string, limit: number): ByteStreamError {
  return input.limitError(`more than maxSectionBytes (${limit}) is held until ${awaited} is known`, limit);
}

/** Keeps a section in an attribute until the rest of its tag tells whether it is selected. */
export class HeldSection implements SectionListener {
  readonly #bytes = new ByteQueue();
  readonly #input: DocumentInput;
  readonly #limit: number;
  #error: ByteStreamError | undefined;

  constructor(input: DocumentInput, limit: number) {
    this.#input = input;
    this.#limit = limit;
  }

  data(bytes: Uint8Array): void {
    if (this.#bytes.length + bytes.length > this.#limit) throw heldTooMuch(this.#input, 'where', this.#limit);
    this.#bytes.push(bytes);
  }

  end(): void {}

  fault(error: ByteStreamError): void {
    this.#error = error;
  }

  replay(listener: SectionListener): void {
    listener.begin?.();
    for (const bytes of this.#bytes.viewsFrom(0)) listener.data(bytes);
    if (!this.#error) listener.end();
    else if (listener.fault) listener.fault(this.#error);
    else throw this.#error;
  }
}
