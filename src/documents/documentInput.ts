import { decodeUtf8 } from '#platform';
import { EMPTY, join, startsWith, utf8 } from '../bytes/bytes.js';
import { findSignature, type Signature } from '../text/bom.js';

const SIGNATURES: readonly Signature[] = [
  { encoding: 'utf-16le', bytes: [0xff, 0xfe] },
  { encoding: 'utf-16be', bytes: [0xfe, 0xff] },
  // XML may leave the mark out, because it starts with "<".
  { encoding: 'utf-16le', bytes: [0x3c, 0x00] },
  { encoding: 'utf-16be', bytes: [0x00, 0x3c] },
];

const FOREIGN: readonly (readonly [hint: string, start: readonly number[]])[] = [
  ['The input is gzip: put inflateSafe() before it', [0x1f, 0x8b]],
  ['The input is a ZIP archive', [0x50, 0x4b, 3, 4]],
  ['The input is UTF-32, which is not supported: save it as UTF-8', [0xff, 0xfe, 0, 0]],
  ['The input is UTF-32, which is not supported: save it as UTF-8', [0, 0, 0xfe, 0xff]],
];

/** Gives a document as ASCII-compatible bytes, turning UTF-16 into UTF-8, and maps positions back to the input. */
export class DocumentInput {
  #decided: boolean;
  #undecided = EMPTY;
  #head = EMPTY;
  #utf16: InstanceType<typeof TextDecoder> | undefined;
  #current = EMPTY;
  #currentOffset = 0;
  #nextOffset = 0;

  /** Markers given as bytes mean those very bytes, so then nothing is detected. */
  constructor(detectUtf16: boolean) {
    this.#decided = !detectUtf16;
  }

  /** An empty chunk stands for the end of the input. */
  convert(chunk: Uint8Array): Uint8Array {
    if (this.#head.length < 4) this.#head = join(this.#head, chunk.slice(0, 4));
    if (!this.#decided) {
      const start = join(this.#undecided, chunk);
      const signature = findSignature(SIGNATURES, start, chunk.length === 0);
      if (signature === 'wait') {
        this.#undecided = start;
        return EMPTY;
      }
      if (signature) this.#utf16 = new TextDecoder(signature.encoding, { ignoreBOM: true });
      this.#decided = true;
      chunk = start;
    }
    const text = this.#utf16?.decode(chunk, { stream: true });
    this.#currentOffset = this.#nextOffset;
    this.#nextOffset += text === undefined ? chunk.length : text.length * 2;
    return (this.#current = text === undefined ? chunk : utf8(text));
  }

  /** The input offset of an index into what `convert` last gave. */
  offsetOf(index: number): number {
    if (!this.#utf16) return this.#currentOffset + index;
    const units = index > 0 ? (decodeUtf8(this.#current.subarray(0, index))?.length ?? index) : index;
    return this.#currentOffset + units * 2;
  }

  /** A sentence to add to an error when the input is plainly not a document. */
  get hint(): string {
    const foreign = FOREIGN.find(([, start]) => startsWith(this.#head, start));
    return foreign ? `. ${foreign[0]}` : this.#head.length === 0 ? '. The input is empty' : '';
  }
}
