import { ByteQueue } from '../../bytes/byteQueue.js';
import { utf8 } from '../../bytes/bytes.js';
import type { DocumentInput } from '../input/documentInput.js';
import type { Section } from '../sections/section.js';
import type { ElementTarget } from '../selection/selector.js';
import type { Slot } from '../xml/attributes.js';
import { ElementFinder } from '../xml/elementFinder.js';
import { unescapeXml } from '../xml/xmlText.js';
import type { Asker, Field, FieldFinder } from './field.js';

const AMPERSAND = 0x26;

/** An open element whose own text is the value of some fields. */
interface Capture {
  depth: number;
  fields: Field[];
  text: ByteQueue;
}

/** Finds the selected XML elements, and the attributes and texts that are their fields. */
export class XmlFields extends ElementFinder implements FieldFinder {
  readonly #input: DocumentInput;
  readonly #fields: readonly Field[];
  readonly #textFields: Field[] = [];
  readonly #slots: (Slot & { field: Field })[] = [];
  readonly #captures: Capture[] = [];
  /** The part in an attribute of the current tag, and the fields that the rest of the tag may give it. */
  readonly #deferred: [Asker, Field][] = [];

  constructor(target: ElementTarget, input: DocumentInput, section: Section, fields: readonly Field[]) {
    super(target, input, section);
    this.#input = input;
    this.#fields = fields;
    for (const field of fields) {
      const name = field.rule.attribute;
      const tooLong = (): never => {
        throw field.tooLong(input);
      };
      if (name === undefined) this.#textFields.push(field);
      else this.#slots.push({ field, name, limit: field.limit, tooLong, wanted: false, value: undefined });
    }
    this.attributes.slots.push(...this.#slots);
  }

  describe(asker: Asker): void {
    const depth = this.path.length;
    // A section is no field.
    if (this.inSectionText && this.#capture) this.#captures.pop();
    for (const field of this.#textFields) field.ask(depth, asker);
    for (const { field, wanted, value } of this.#slots) {
      if (wanted && value !== undefined) field.found(depth, value);
      if (wanted && value === undefined) this.#deferred.push([asker, field]);
      else field.ask(depth, asker);
    }
  }

  override tagName(index: number): boolean {
    let wantsAttributes = super.tagName(index);
    const { path } = this;
    for (const slot of this.#slots) {
      slot.value = undefined;
      slot.wanted = slot.field.matches(path);
      wantsAttributes ||= slot.wanted;
    }
    let fields: Field[] | undefined;
    for (const field of this.#textFields) if (field.matches(path)) (fields ??= []).push(field);
    if (fields) this.#captures.push({ depth: path.length, fields, text: new ByteQueue() });
    return wantsAttributes;
  }

  override tagEnd(kind: 'start' | 'end' | 'empty', index: number): boolean {
    const depth = this.path.length;
    for (const slot of this.#slots) {
      const { field, wanted, value } = slot;
      // The anchor's own attribute cannot come later.
      if (wanted && (value !== undefined || field.rule.down === 0)) field.found(depth, value);
      slot.wanted = false;
    }
    if (this.#deferred.length > 0) for (const [asker, field] of this.#deferred.splice(0)) field.ask(depth, asker);
    return super.tagEnd(kind, index);
  }

  override text(bytes: Uint8Array, at: number): number {
    const end = super.text(bytes, at);
    this.#append(bytes, at, end);
    return end;
  }

  override cdata(bytes: Uint8Array, index: number): void {
    super.cdata(bytes, index);
    if (!this.#capture) return;
    // Escaped, so that it reads as the text around it does.
    for (let at = 0, end; at < bytes.length; at = end) {
      end = bytes.indexOf(AMPERSAND, at) + 1 || bytes.length;
      this.#append(bytes, at, end);
      if (bytes[end - 1] === AMPERSAND) this.#append(utf8('amp;'), 0, 4);
    }
  }

  protected override leave(): void {
    const depth = this.path.length;
    const capture = this.#capture;
    if (capture) {
      this.#captures.pop();
      const text = this.#input.decode(capture.text.take(capture.text.length));
      const value = text === undefined ? null : unescapeXml(text.replace(/\r\n?/g, '\n')).trim();
      for (const field of capture.fields) field.found(depth, value);
    }
    for (const field of this.#fields) field.leave(depth);
    super.leave();
  }

  /** That of the innermost open element, if it has one. */
  get #capture(): Capture | undefined {
    const captures = this.#captures;
    const last = captures.length > 0 ? captures[captures.length - 1] : undefined;
    return last?.depth === this.path.length ? last : undefined;
  }

  #append(bytes: Uint8Array, at: number, end: number): void {
    const capture = this.#capture;
    if (!capture) return;
    const [field] = capture.fields;
    if (capture.text.length + end - at > field.limit) throw field.tooLong(this.#input);
    capture.text.push(bytes.subarray(at, end));
  }
}
