import { ByteQueue } from '../../bytes/byteQueue.js';
import type { DocumentInput } from '../input/documentInput.js';
import { isNamed, type Name, type Names, spell } from '../selection/names.js';
import { unescapeXml } from './xmlText.js';

/** Where the value of one attribute of the current tag is put. */
export interface Slot {
  readonly name: string;
  /** The most bytes that it may have in the document. */
  readonly limit: number;
  /** Called at the first byte too many. Without it, such a value counts as unreadable. */
  readonly tooLong?: () => never;
  wanted: boolean;
  /** `null` if it could not be read. */
  value?: string | null | undefined;
}

/** Enough of a value to tell that it is base64. */
const SAMPLE_BYTES = 1024;

function looksLikeBase64(text: string): boolean {
  const digits = unescapeXml(text).replace(/\s/g, '');
  return /^data:[^,]*;base64,./i.test(digits) || (/^[\w+/-]{256}/.test(digits) && /\S{32}/.test(text));
}

/** Keeps the wanted attribute values of a start tag. */
export class Attributes {
  readonly slots: Slot[] = [];
  /** The name of an attribute that holds base64, if `sampling` found one. */
  suspect: string | undefined;
  sampling = false;
  readonly #input: DocumentInput;
  readonly #names: Names;
  readonly #buffer = new ByteQueue();
  /** The slots that the current attribute is for. */
  #filling: Slot[] = [];
  #limit = 0;
  #size = 0;

  constructor(input: DocumentInput, names: Names) {
    this.#input = input;
    this.#names = names;
  }

  begin(): void {
    if (this.#filling.length > 0) this.#filling = [];
    this.#limit = this.sampling ? SAMPLE_BYTES : 0;
    this.#size = 0;
    let name: Name | undefined;
    for (const slot of this.slots) {
      if (!slot.wanted || !isNamed((name ??= this.#names.current()), slot.name)) continue;
      // An exact name wins: `type` over `xsi:type`, whichever comes first.
      if (slot.value !== undefined && !name.texts.includes(slot.name)) continue;
      this.#filling.push(slot);
      this.#limit = Math.max(this.#limit, slot.limit);
    }
  }

  append(bytes: Uint8Array, at: number, end: number): void {
    const before = this.#size;
    this.#size += end - at;
    for (const slot of this.#filling) if (this.#size > slot.limit) slot.tooLong?.();
    if (before < this.#limit) this.#buffer.push(bytes.subarray(at, Math.min(end, at + this.#limit - before)));
  }

  end(): void {
    const isSample = this.sampling && this.#size > 'data:;base64,'.length && !this.suspect;
    const bytes = this.#buffer.take(this.#buffer.length);
    if (isSample && (bytes.length >= 256 || bytes[4] === 0x3a)) {
      const sample = String.fromCharCode(...bytes.subarray(0, SAMPLE_BYTES));
      if (looksLikeBase64(sample)) this.suspect = spell([this.#names.current()]);
    }
    if (this.#filling.length === 0) return;
    const text = this.#input.decode(bytes);
    const value = text === undefined ? null : unescapeXml(text.replace(/\r\n|[\t\n\r]/g, ' ')).trim();
    for (const slot of this.#filling) slot.value = this.#size > slot.limit ? null : value;
  }
}
