import { indexOfByte } from '#platform';
import { indexBefore } from '../../base64/indexBefore.js';
import type { DocumentInput } from '../input/documentInput.js';
import { isNamed, MAX_NAME_BYTES, type Name, Names, NO_NAME, spell } from '../selection/names.js';
import { PathMatcher } from '../selection/pathMatcher.js';
import type { Section, SectionListener } from '../sections/section.js';
import type { SectionFinder } from '../sections/sectionFinder.js';
import type { ElementTarget } from '../selection/selector.js';
import { Attributes, type Slot } from './attributes.js';
import { HeldSection } from './heldSection.js';
import { LT, XmlContent } from './xmlContent.js';
import { type XmlHandler, XmlScanner } from './xmlScanner.js';
import { xmlName } from './xmlText.js';

/** References and white space make a `where` value longer in the document than its text. This limits how much. */
const WHERE_SLACK_BYTES = 4096;

/** Sections that are the text, or an attribute, of the selected XML elements. */
export class ElementFinder implements SectionFinder, XmlHandler {
  ended = false;
  /** The open elements. If the path is not tracked, only the last one that was looked at. */
  readonly path: Name[] = [];
  protected readonly attributes: Attributes;
  /** Whether the current start tag has the selected path and has given no section yet. */
  protected isCandidate = false;
  readonly #target: ElementTarget;
  readonly #input: DocumentInput;
  readonly #section: Section;
  readonly #listener: SectionListener;
  readonly #names: Names;
  readonly #scanner: XmlScanner;
  readonly #content: XmlContent;
  readonly #matcher: PathMatcher;
  readonly #where: (Slot & { expected: string })[];
  /** The last byte of a lone element name, in lower case. Names that end otherwise are skipped without decoding. */
  readonly #lastByte: number | undefined;
  #depth = 0;
  #root: string | undefined;
  #rootLength = 0;
  #rootNameClosed = false;
  /** The depth of the element whose text is the section. After stray end tags it may be 0 or less. */
  #sectionDepth: number | undefined;
  #hadSection = false;
  #inAttribute = false;
  #held: HeldSection | undefined;
  #ifEmpty: string | undefined;

  constructor(target: ElementTarget, input: DocumentInput, section: Section) {
    this.#target = target;
    this.#input = input;
    this.#section = section;
    this.#listener = section.listener;
    this.#names = new Names((bytes) => xmlName(input, bytes));
    this.#scanner = new XmlScanner(this, this.#names);
    this.#content = new XmlContent(section);
    this.#matcher = new PathMatcher(target.path);
    this.attributes = new Attributes(input, this.#names);
    this.#where = target.where.map(([name, expected]) => {
      return { name, expected, limit: expected.length * 10 + WHERE_SLACK_BYTES, wanted: false };
    });
    this.attributes.slots.push(...this.#where);
    const last = target.element?.charCodeAt(target.element.length - 1) ?? 0x80;
    if (last < 0x80 && !target.tracksPath) this.#lastByte = last | 0x20;
  }

  get start(): string {
    return this.#subject + this.#matcher.nearMiss;
  }

  get end(): string {
    return this.#inAttribute ? 'its closing quote' : 'its end tag';
  }

  get cut(): boolean {
    // A complete HTML page may have unclosed tags, and plain text a stray "<". Neither counts as truncated.
    const isWhole = this.#rootNameClosed || this.#input.first !== '<';
    if (this.#depth > 0) return this.#hadSection || !isWhole;
    return this.#root === undefined && !isWhole && (this.#input.declared || !this.#scanner.inText);
  }

  /** Whether the text of the innermost open element is a section. */
  protected get inSectionText(): boolean {
    return this.#sectionDepth === this.#depth;
  }

  scan(bytes: Uint8Array, at: number): number {
    return this.#scanner.scan(bytes, at);
  }

  text(bytes: Uint8Array, at: number): number {
    if (this.inSectionText) return this.#content.read(bytes, at, LT);
    const end = indexOfByte(bytes, LT, at);
    return end < 0 ? bytes.length : end;
  }

  cdata(bytes: Uint8Array, index: number): void {
    if (this.inSectionText) this.#section.write(bytes, 0, bytes.length, index);
  }

  markup(kind: 'start' | 'end' | 'declaration', index: number): void {
    if (kind === 'declaration' && this.inSectionText) this.#section.fault(`the ${this.#subject} holds markup`, index);
  }

  nameTooLong(index: number): never {
    const message = `a tag's name is longer than ${MAX_NAME_BYTES} bytes, so the input is hardly XML`;
    throw this.#input.errorAt('LIMIT', message, index, MAX_NAME_BYTES);
  }

  tagName(index: number): boolean {
    const names = this.#names;
    const isChild = this.inSectionText;
    this.isCandidate = this.#rootNameClosed = false;
    const mayMatch = this.#lastByte === undefined || (names.bytes[names.length - 1] | 0x20) === this.#lastByte;
    if (++this.#depth > 1 && !isChild && !mayMatch && this.#depth <= this.#target.maxDepth) return false;

    const { tracksPath, maxDepth, attribute } = this.#target;
    const name = names.current();
    if (isChild) this.#child(name, index - names.length);
    if (this.#depth > maxDepth) {
      throw this.#input.errorAt('LIMIT', `elements nest deeper than maxDepth (${maxDepth})`, index, maxDepth);
    }
    if (this.#root === undefined) [this.#root, this.#rootLength] = [name.texts[0], names.length];
    this.path[tracksPath ? this.#depth - 1 : 0] = name;
    const isCandidate = (this.isCandidate = this.#sectionDepth === undefined && this.#matcher.matches(this.path));
    for (const slot of this.#where) [slot.wanted, slot.value] = [isCandidate, undefined];
    this.attributes.sampling = isCandidate && attribute === undefined;
    this.attributes.suspect = undefined;
    return isCandidate;
  }

  attribute(): void {
    const { attribute, maxSectionBytes } = this.#target;
    const isData = this.isCandidate && attribute !== undefined && isNamed(this.#names.current(), attribute);
    if (!isData || this.#where.some(({ value, expected }) => value !== undefined && value !== expected)) {
      return this.attributes.begin();
    }
    if (!this.#meetsWhere()) this.#section.listener = this.#held = new HeldSection(this.#input, maxSectionBytes);
    this.isCandidate = false;
    this.#inAttribute = true;
    this.#begin();
  }

  value(bytes: Uint8Array, at: number, quote: number): number {
    if (this.#inAttribute) return this.#content.read(bytes, at, quote);
    const end = indexBefore(bytes, quote, at);
    this.attributes.append(bytes, at, end);
    return end;
  }

  valueEnd(index: number): boolean {
    const wasSection = this.#inAttribute;
    this.#inAttribute = false;
    if (wasSection) this.#section.end(index);
    else this.attributes.end();
    return wasSection;
  }

  tagEnd(kind: 'start' | 'end' | 'empty', index: number): boolean {
    let stops = kind !== 'end' && (this.isCandidate || this.#held !== undefined) && this.#select();
    if (kind === 'end') this.#checkEndTag(index);
    if (kind !== 'start') {
      if (this.inSectionText) {
        this.#sectionDepth = undefined;
        this.#section.end(index, this.#ifEmpty);
        stops = true;
      }
      this.leave();
    }
    return (this.ended = this.#depth <= 0) || stops;
  }

  protected leave(): void {
    this.#depth--;
    if (this.#target.tracksPath) this.path.pop();
  }

  get #subject(): string {
    const { element, where, attribute } = this.#target;
    if (element !== undefined) return `element <${element}>`;
    return where.length > 0 || attribute ? 'selected element' : 'XML root element';
  }

  #begin(): void {
    this.#hadSection = true;
    this.#section.begin();
  }

  #meetsWhere(): boolean {
    for (const { value, expected } of this.#where) if (value !== expected) return false;
    return true;
  }

  /** At the end of a candidate's start tag. Returns whether a section ended. */
  #select(): boolean {
    const held = this.#held;
    const { attribute } = this.#target;
    this.#held = undefined;
    this.#section.listener = this.#listener;
    this.isCandidate = false;
    if (!this.#meetsWhere()) {
      this.#matcher.passOver(this.path, 'not with the values of where');
    } else if (held) {
      held.replay(this.#listener);
      return true;
    } else if (attribute !== undefined) {
      this.#matcher.passOver(this.path, `not with the attribute ${attribute}`);
    } else {
      const { suspect } = this.attributes;
      this.#ifEmpty =
        suspect && `the ${this.#subject} has no text. Its base64 is in an attribute: set attribute: ${suspect}`;
      this.#sectionDepth = this.#depth;
      this.#begin();
    }
    return false;
  }

  #child(name: Name, index: number): void {
    const section = this.#section;
    if (isNamed(name, 'Include')) {
      section.fault(`the ${this.#subject} holds an MTOM (XOP) reference: the bytes are in another MIME part`, index);
    } else if (!this.#target.skipsChildren) {
      const remedy = "Set element to the one that holds the base64, or set children: 'skip'";
      section.fault(`the ${this.#subject} holds the element ${spell([name])}. ${remedy}`, index);
    }
    section.flush();
  }

  #checkEndTag(index: number): void {
    const names = this.#names;
    if (!this.#target.tracksPath && !this.inSectionText) {
      this.#rootNameClosed = names.length === this.#rootLength && names.current().texts[0] === this.#root;
      return;
    }
    const name = names.current();
    const open = this.path[this.path.length - 1] ?? NO_NAME;
    if (name === open || name.texts[0] === open.texts[0]) return;
    const problem = open === NO_NAME ? 'nothing' : `the element ${spell([open])}`;
    throw this.#input.errorAt('INVALID_DATA', `${problem} is closed by the end tag of ${spell([name])}`, index);
  }
}
