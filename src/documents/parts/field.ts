import type { ByteStreamError } from '../../bytes/error.js';
import type { DocumentInput } from '../input/documentInput.js';
import { endsWith, type Name } from '../selection/names.js';
import type { SectionFinder } from '../sections/sectionFinder.js';
import type { FieldRule } from './fieldPath.js';

/** `undefined` when there is none, and `null` when its bytes are not text. */
export type FieldValue = string | null | undefined;

/** A part that wants the values of its fields. It gets each once. */
export interface Asker {
  answer(field: Field, value: FieldValue): void;
}

/** A finder that also reads fields. */
export interface FieldFinder extends SectionFinder {
  /** For the section that is beginning. */
  describe(asker: Asker): void;
}

/** Follows one field through a document: the last match under each open node, and who waits for the first. */
export class Field {
  readonly rule: FieldRule;
  readonly limit: number;
  /** Both by the depth of the anchor. */
  readonly #latest: ({ value: FieldValue } | undefined)[] = [];
  readonly #waiting: (Asker[] | undefined)[] = [];

  constructor(rule: FieldRule, limit: number) {
    this.rule = rule;
    this.limit = limit;
  }

  matches(path: readonly Name[]): boolean {
    const { steps, down, depth = path.length } = this.rule;
    return path.length > down && path.length === depth && endsWith(path, steps);
  }

  /** Takes the value of a match at this depth. */
  found(depth: number, value: FieldValue): void {
    const anchor = depth - this.rule.down;
    this.#latest[anchor] = { value };
    this.#tell(anchor, value);
  }

  /** At the end of any node. */
  leave(depth: number): void {
    this.#latest[depth] = undefined;
    this.#tell(depth, undefined);
  }

  /** For a section at this depth. */
  ask(depth: number, asker: Asker): void {
    const anchor = depth - this.rule.up;
    if (anchor < 1 || this.#latest[anchor]) asker.answer(this, this.#latest[anchor]?.value);
    else (this.#waiting[anchor] ??= []).push(asker);
  }

  tooLong(input: DocumentInput): ByteStreamError {
    const { rule, limit } = this;
    return input.limitError(`a value for fields.${rule.name} is larger than maxFieldBytes (${limit})`, limit);
  }

  #tell(anchor: number, value: FieldValue): void {
    const askers = this.#waiting[anchor];
    if (!askers) return;
    this.#waiting[anchor] = undefined;
    for (const asker of askers) asker.answer(this, value);
  }
}
