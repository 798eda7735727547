import { endsWith, type Name, spell, withoutPrefix } from './names.js';

/** The end of a path of elements or keys. With no steps it matches every path. */
export interface PathSelector {
  steps: readonly string[];
  /** How many names the whole path has, if the steps start at the root. */
  depth: number | undefined;
}

/** Tells which nodes a selector means, and remembers the one that came nearest. */
export class PathMatcher {
  /** A sentence to add to `NOT_FOUND`, or nothing. */
  nearMiss = '';
  readonly #selector: PathSelector;
  readonly #last: string;
  #passedOver = false;

  constructor(selector: PathSelector) {
    this.#selector = selector;
    this.#last = withoutPrefix(selector.steps.at(-1) ?? '').toLowerCase();
  }

  matches(path: readonly Name[]): boolean {
    const { steps, depth = path.length } = this.#selector;
    if (depth === path.length && endsWith(path, steps)) return true;
    const form = path[path.length - 1].forms.at(-1);
    if (!this.nearMiss && form?.length === this.#last.length && form.toLowerCase() === this.#last) {
      this.nearMiss = `. The nearest is ${spell(path)}`;
    }
    return false;
  }

  /** For a node that matches, and is not taken for another reason. */
  passOver(path: readonly Name[], reason: string): void {
    if (!this.#passedOver) this.nearMiss = `. It has ${spell(path)}, but ${reason}`;
    this.#passedOver = true;
  }
}
