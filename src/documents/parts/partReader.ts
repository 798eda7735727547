import { KiB, MiB } from '../../bytes/limits.js';
import type { ByteStreamError } from '../../bytes/error.js';
import type { SectionListener } from '../sections/section.js';
import { SectionReader } from '../sections/sectionReader.js';
import type { TreeTarget } from '../selection/selector.js';
import { heldTooMuch } from '../xml/heldSection.js';
import { type Asker, Field, type FieldFinder, type FieldValue } from './field.js';
import type { FieldRule } from './fieldPath.js';
import { JsonFields } from './jsonFields.js';
import { PartBytes } from './partBytes.js';
import { XmlFields } from './xmlFields.js';

/** The overhead of a held part, even an empty one. Overhead and fields are limited apart from the decoded bytes. */
const BYTES_PER_PART = KiB;
const MIN_OVERHEAD_MIB = 64;

export interface PartSettings {
  target: TreeTarget;
  rules: readonly FieldRule[];
  maxFieldBytes: number;
}

export interface Part extends Asker {
  readonly index: number;
  readonly fields: Record<string, string | undefined>;
  readonly bytes: PartBytes;
  /** How many of its fields are not known yet. */
  unknown: number;
  /** Its decoded bytes and its overhead, which count toward the limits while it is held. */
  size: number;
  overhead: number;
  next: Part | undefined;
}

/** Reads a document into a queue of parts. One is ready when its fields, and those of all before it, are known. */
export class PartReader implements SectionListener {
  readonly sections: SectionReader;
  count = 0;
  readonly #operator: string;
  readonly #limit: number;
  readonly #mediaTypes: Field[];
  /** Each field as `undefined`, so that all parts have their keys in one order. */
  readonly #blank: Record<string, undefined>;
  readonly #fieldCount: number;
  #first: Part | undefined;
  /** The first part that waits for a field. All later parts wait behind it. */
  #firstHeld: Part | undefined;
  #last: Part | undefined;
  #heldSize = 0;
  #heldOverhead = 0;
  #awaitsMediaType = false;

  constructor(operator: string, { target, rules, maxFieldBytes }: PartSettings) {
    const all = rules.map((rule) => new Field(rule, maxFieldBytes));
    const fields = all.filter(({ rule }) => !rule.isMediaType);
    this.#operator = operator;
    this.#limit = target.maxSectionBytes;
    this.#mediaTypes = all.filter(({ rule }) => rule.isMediaType);
    this.#blank = Object.fromEntries(rules.map(({ name }) => [name, undefined]));
    this.#fieldCount = rules.length;
    this.sections = new SectionReader(operator, target, this, (input, section) =>
      target.syntax === 'xml'
        ? new XmlFields(target, input, section, fields)
        : new JsonFields(target, input, section, fields),
    );
  }

  get hasReadyPart(): boolean {
    return this.#first !== this.#firstHeld;
  }

  take(): Part {
    const part = this.#first as Part;
    this.#first = part.next;
    part.next = undefined;
    return part;
  }

  begin(): void {
    const part: Part = {
      index: this.count++,
      fields: { ...this.#blank },
      bytes: new PartBytes(this.#operator),
      unknown: this.#fieldCount,
      size: 0,
      overhead: 0,
      next: undefined,
      answer: (field, value) => this.#answer(part, field, value),
    };
    if (this.#first && this.#last) this.#last.next = part;
    this.#first ??= part;
    this.#firstHeld ??= part;
    this.#last = part;
    this.#awaitsMediaType = this.#mediaTypes.length > 0;
    this.#charge(part, BYTES_PER_PART);
    (this.sections.finder as FieldFinder).describe(part);
    this.#release();
  }

  data(bytes: Uint8Array): void {
    const part = this.#open();
    if (this.#firstHeld) {
      part.size += bytes.length;
      if ((this.#heldSize += bytes.length) > this.#limit) throw this.#heldTooMuch();
    }
    part.bytes.push(bytes);
  }

  end(): void {
    this.#open().bytes.end('complete');
  }

  fault(error: ByteStreamError): void {
    this.#open().bytes.end({ error });
  }

  /** Ends the part that a failure of the document cuts off. */
  fail(error: unknown): void {
    this.#last?.bytes.end({ error });
  }

  /** The part being read. Called at its first byte or its end, when the type of a `data:` URL is known. */
  #open(): Part {
    const part = this.#last as Part;
    if (this.#awaitsMediaType) {
      this.#awaitsMediaType = false;
      for (const field of this.#mediaTypes) part.answer(field, this.sections.section.text.mediaType);
    }
    return part;
  }

  #answer(part: Part, { rule }: Field, value: FieldValue): void {
    if (value === null) {
      const { input } = this.sections;
      const message = `fields.${rule.name} of part ${part.index} is not valid ${input.encoding}. Set encoding`;
      throw input.pieceError('INVALID_DATA', message);
    }
    part.fields[rule.name] = value;
    if (--part.unknown === 0 && part === this.#firstHeld) this.#release();
    else this.#charge(part, value?.length ?? 0);
  }

  #charge(part: Part, overhead: number): void {
    part.overhead += overhead;
    this.#heldOverhead += overhead;
    if (part === this.#firstHeld) return;
    if (this.#heldOverhead > Math.max(this.#limit, MIN_OVERHEAD_MIB * MiB)) throw this.#heldTooMuch();
  }

  #release(): void {
    for (let part = this.#firstHeld; part?.unknown === 0; part = this.#firstHeld = part.next) {
      this.#heldSize -= part.size;
      this.#heldOverhead -= part.overhead;
    }
  }

  #heldTooMuch(): ByteStreamError {
    return heldTooMuch(this.sections.input, `every field of part ${this.#firstHeld?.index}`, this.#limit);
  }
}
