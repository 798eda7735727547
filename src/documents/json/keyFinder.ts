import type { DocumentInput } from '../input/documentInput.js';
import type { Name, Names } from '../selection/names.js';
import { PathMatcher } from '../selection/pathMatcher.js';
import type { Section } from '../sections/section.js';
import type { SectionFinder } from '../sections/sectionFinder.js';
import type { KeyTarget } from '../selection/selector.js';
import { type JsonHandler, JsonScanner, OPEN_ARRAY, QUOTE } from './jsonScanner.js';
import { KeyPath } from './keyPath.js';

/** Sections that are the strings under the selected key of a JSON document. */
export class KeyFinder implements SectionFinder, JsonHandler {
  ended = false;
  readonly end = 'its closing quote or bracket';
  readonly names: Names;
  readonly path: Name[];
  readonly #target: KeyTarget;
  readonly #section: Section;
  readonly #keys: KeyPath;
  readonly #scanner: JsonScanner;
  readonly #matcher: PathMatcher;
  /** The length of the path of the open section, else 0. */
  #sectionDepth = 0;

  constructor(target: KeyTarget, input: DocumentInput, section: Section) {
    this.#target = target;
    this.#section = section;
    this.#keys = new KeyPath(input);
    this.names = this.#keys.names;
    this.path = this.#keys.path;
    this.#scanner = new JsonScanner(this, input, target.maxDepth);
    this.#matcher = new PathMatcher(target.path);
  }

  get start(): string {
    return `string under the key ${JSON.stringify(this.#target.path.steps.join('/'))}${this.#matcher.nearMiss}`;
  }

  get cut(): boolean {
    return !this.#scanner.whole;
  }

  scan(bytes: Uint8Array, at: number): number {
    return this.#scanner.scan(bytes, at);
  }

  key(): void {
    this.#keys.key();
  }

  open(kind: number): Section | void {
    if (kind === OPEN_ARRAY) return;
    const { path } = this;
    this.#keys.enter();
    if (this.#sectionDepth > 0) {
      if (kind === QUOTE && path.length === this.#sectionDepth) return this.#section;
      return this.#section.flush();
    }
    if (!this.#matcher.matches(path)) return;
    if (kind !== QUOTE) return this.#matcher.passOver(path, 'not as a string');
    this.#sectionDepth = path.length;
    this.#section.begin();
    return this.#section;
  }

  close(kind: number, index: number): boolean {
    const scanner = this.#scanner;
    const depth = this.path.length + (kind === OPEN_ARRAY ? 1 : 0);
    const endsSection = depth === this.#sectionDepth && !(this.#target.join && scanner.inArray);
    if (endsSection) {
      this.#sectionDepth = 0;
      this.#section.end(index - 1);
    }
    if (kind !== OPEN_ARRAY) this.leave();
    return (this.ended = scanner.brackets.length === 0) || endsSection;
  }

  protected leave(): void {
    this.#keys.leave();
  }
}
