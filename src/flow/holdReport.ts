import type { Holder, Label, Producer } from '../pacing/producer.js';
import type { Hold } from '../pacing/trace.js';

/** A producer from an older copy of the library has no label. */
const UNKNOWN: Label = { operator: 'an operator', created: undefined };

/** Names operators, and numbers those that have one name but were created in different places. */
class Names {
  readonly #places = new Map<string, string[]>();

  of({ operator, created }: Label = UNKNOWN): string {
    const place = created ? `:\n${created.stack?.replace(/^Error\n/, '').trimEnd()}` : ' before tracing started.';
    const places = this.#places.get(operator) ?? [];
    if (!places.includes(place)) places.push(place);
    this.#places.set(operator, places);
    return numbered(operator, places.indexOf(place));
  }

  /** Where each operator that was named was created. */
  origins(): string[] {
    return [...this.#places].flatMap(([operator, places]) =>
      places.map((place, index) => `${numbered(operator, index)} was created${place}`),
    );
  }
}

const numbered = (operator: string, index: number): string => (index === 0 ? operator : `${operator} #${index + 1}`);

/** Says once, with a count, what holds for many subscriptions alike. */
function withoutRepeats(paragraphs: string[]): string[] {
  const counts = new Map<string, number>();
  for (const paragraph of paragraphs) counts.set(paragraph, (counts.get(paragraph) ?? 0) + 1);
  return [...counts].map(([text, count]) => (count === 1 ? text : text.replace(/$/m, ` (${count} times)`)));
}

/** A tree for each holder that nobody holds in turn, since that one is what the rest are waiting for. */
export function reportHolds(holds: Iterable<Hold>): string {
  // An operator's outlet is both a holder and a producer.
  const heldBy = new Map<Holder | Producer, Producer[]>();
  const held = new Set<Holder | Producer>();
  for (const { holder, producer } of holds) {
    const producers = heldBy.get(holder) ?? [];
    producers.push(producer);
    heldBy.set(holder, producers);
    held.add(producer);
  }
  const names = new Names();

  const treesOf = (holder: Holder | Producer, subject: () => string, indent: string): string[] => {
    const waiting = (heldBy.get(holder) ?? []).filter(
      (producer) => !producer.subscriber.closed || heldBy.has(producer),
    );
    return waiting.map((producer) => {
      const line = `${indent}${subject()} holds ${names.of(producer.label)}`;
      return [line, ...withoutRepeats(treesOf(producer, () => names.of(producer.label), `${indent}  `))].join('\n');
    });
  };
  const roots = [...heldBy.keys()].filter((holder): holder is Holder => !held.has(holder));
  const trees = roots.flatMap((root) => {
    const state = root.waitsFor ? `waits for ${root.waitsFor},` : 'is busy';
    return treesOf(root, () => `${names.of(root.label)} ${state} and`, '');
  });

  if (trees.length === 0) return 'Nothing is held, unless its hold began before tracing started.';
  return [withoutRepeats(trees).join('\n'), ...names.origins()].join('\n\n');
}
