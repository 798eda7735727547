import type { DocumentInput } from '../input/documentInput.js';
import type { Names } from '../selection/names.js';
import { PathMatcher, type PathSelector } from '../selection/pathMatcher.js';
import { guessRun } from './itemRun.js';
import { type JsonHandler, JsonScanner, OPEN_ARRAY } from './jsonScanner.js';
import { KeyPath } from './keyPath.js';
import { RawValue } from './rawValue.js';

const MAX_GUESS_BYTES = 16_384;

export interface ItemSettings {
  /** Nothing for the array at the top. */
  path: PathSelector | undefined;
  maxDepth: number;
  maxItemBytes: number;
}

/** Finds the selected arrays of a JSON document, and parses each of their items when it is whole. */
export class ItemFinder implements JsonHandler {
  /** The items that have not been taken yet. */
  readonly items: unknown[] = [];
  /** Keys matter only on the way to an array. */
  names: Names | undefined;
  readonly #input: DocumentInput;
  readonly #path: PathSelector | undefined;
  readonly #scanner: JsonScanner;
  readonly #keys: KeyPath;
  readonly #matcher: PathMatcher | undefined;
  readonly #item: RawValue;
  /** How many brackets are open around the items of the selected array, or 0 outside one. */
  #itemDepth = 0;
  readonly #limits: Omit<ItemSettings, 'path'>;
  /** Guessing stops at the first wrong guess in each piece, so that wrong ones cost little. */
  #mayGuess = false;
  #found = false;
  #count = 0;

  constructor(input: DocumentInput, { path, maxDepth, maxItemBytes }: ItemSettings) {
    this.#input = input;
    this.#path = path;
    this.#limits = { maxDepth, maxItemBytes };
    this.#scanner = new JsonScanner(this, input, maxDepth);
    this.#keys = new KeyPath(input);
    this.names = this.#keys.names;
    this.#matcher = path && new PathMatcher(path);
    this.#item = new RawValue(maxItemBytes, () =>
      input.limitError(`item ${this.#count} is larger than maxItemBytes (${maxItemBytes})`, maxItemBytes),
    );
  }

  scan(bytes: Uint8Array): void {
    this.#item.piece = bytes;
    this.#mayGuess = true;
    for (let at = 0; (at = this.#scanner.scan(bytes, at)) < bytes.length;) at = this.#takeGuessedRuns(bytes, at);
    this.#item.carry();
  }

  /** Throws unless the input may end here. */
  checkEnd(required: boolean): void {
    const input = this.#input;
    if (!this.#scanner.whole) throw input.error('TRUNCATED', 'the input ended inside the document');
    if (this.#found || !required) return;
    const key = JSON.stringify(this.#path?.steps.join('/'));
    throw input.error('NOT_FOUND', `the input has no array under the key ${key}${this.#matcher?.nearMiss}`);
  }

  key(): void {
    this.#keys.key();
  }

  open(kind: number, index: number): void {
    const depth = this.#scanner.brackets.length;
    if (this.#itemDepth > 0) {
      if (depth === this.#itemDepth) this.#item.open(index);
      return;
    }
    const matcher = this.#matcher;
    if (!matcher && kind !== OPEN_ARRAY) {
      throw this.#input.errorAt('NOT_FOUND', 'the document is no array. For one inside it, set key', index);
    }
    const keys = this.#keys;
    keys.enter();
    if (!matcher || matcher.matches(keys.path)) {
      if (kind === OPEN_ARRAY) this.#beginArray(depth);
      else matcher?.passOver(keys.path, 'not as an array');
    }
    // A key path ignores arrays.
    if (kind === OPEN_ARRAY) keys.leave();
  }

  close(kind: number, index: number): boolean {
    const depth = this.#scanner.brackets.length;
    if (this.#itemDepth === 0) {
      if (kind !== OPEN_ARRAY) this.#keys.leave();
    } else if (depth === this.#itemDepth) {
      this.#parse(this.#item.close(index));
      return this.#mayGuess;
    } else if (depth < this.#itemDepth) {
      this.#itemDepth = 0;
      this.names = this.#keys.names;
    }
    return false;
  }

  broken(index: number): void {
    this.#item.check(index);
  }

  #beginArray(depth: number): void {
    this.#found = true;
    this.#itemDepth = depth + 1;
    this.names = undefined;
  }

  /** One `JSON.parse` of many items is quicker than a scan. Goes from the end of an item to the end of a later one. */
  #takeGuessedRuns(bytes: Uint8Array, at: number): number {
    this.#mayGuess = false;
    // A run this short cannot break either limit: each level of nesting takes two bytes.
    const { maxDepth, maxItemBytes } = this.#limits;
    const maxBytes = Math.min(2 * (maxDepth - this.#itemDepth), maxItemBytes, MAX_GUESS_BYTES);
    for (let run; (run = guessRun(this.#input, bytes, at, maxBytes)); at = run.end) {
      for (const item of run.items) this.items.push(item);
      this.#count += run.items.length;
    }
    return at;
  }

  #parse(bytes: Uint8Array): void {
    const input = this.#input;
    const text = input.decode(bytes);
    if (text === undefined) {
      throw input.pieceError('INVALID_DATA', `item ${this.#count} is not valid ${input.encoding}. Set encoding`);
    }
    this.#count++;
    this.items.push(JSON.parse(text));
  }
}
