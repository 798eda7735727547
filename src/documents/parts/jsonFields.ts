import type { DocumentInput } from '../input/documentInput.js';
import { OPEN_ARRAY, OPEN_OBJECT, QUOTE } from '../json/jsonScanner.js';
import { KeyFinder } from '../json/keyFinder.js';
import { jsonText } from '../json/keyPath.js';
import { RawValue } from '../json/rawValue.js';
import type { Section } from '../sections/section.js';
import type { KeyTarget } from '../selection/selector.js';
import type { Asker, Field, FieldFinder } from './field.js';

const NULL = 0x6e;

/** Finds the selected JSON strings, and the strings, numbers and booleans that are their fields. */
export class JsonFields extends KeyFinder implements FieldFinder {
  readonly #input: DocumentInput;
  readonly #fields: readonly Field[];
  readonly #value: RawValue;
  /** The fields that the open value is for. */
  readonly #matched: Field[] = [];

  constructor(target: KeyTarget, input: DocumentInput, section: Section, fields: readonly Field[]) {
    super(target, input, section);
    this.#input = input;
    this.#fields = fields;
    this.#value = new RawValue(fields.at(0)?.limit ?? 0, () => this.#matched[0].tooLong(input));
  }

  describe(asker: Asker): void {
    for (const field of this.#fields) field.ask(this.path.length, asker);
  }

  override scan(bytes: Uint8Array, at: number): number {
    this.#value.piece = bytes;
    const stop = super.scan(bytes, at);
    this.#value.carry();
    return stop;
  }

  override open(kind: number, index = 0): Section | void {
    const section = super.open(kind);
    if (section || kind === OPEN_ARRAY || kind === OPEN_OBJECT || kind === NULL) return section;
    for (const field of this.#fields) if (field.matches(this.path)) this.#matched.push(field);
    if (this.#matched.length > 0) this.#value.open(index);
  }

  override close(kind: number, index: number): boolean {
    if (this.#value.isOpen) {
      const bytes = this.#value.close(index);
      const value = jsonText(this.#input, kind === QUOTE ? bytes.subarray(1, -1) : bytes)?.trim() ?? null;
      for (let field; (field = this.#matched.pop());) field.found(this.path.length, value);
    }
    return super.close(kind, index);
  }

  broken(index: number): void {
    this.#value.check(index);
  }

  protected override leave(): void {
    for (const field of this.#fields) field.leave(this.path.length);
    super.leave();
  }
}
