export const MAX_NAME_BYTES = 4096;
const MAX_KNOWN_NAMES = 1024;

/** The name of an element or an attribute, or a key. */
export interface Name {
  /** What it spells. Outside ASCII there may be more than one reading, the likeliest first. */
  readonly texts: readonly string[];
  /** What selects it: each of `texts`, and in XML each without its prefix. */
  readonly forms: readonly string[];
}

/** For the root of JSON, and for a name that is too long to keep. */
export const NO_NAME: Name = { texts: [], forms: [] };

/** The name that a scanner is reading. A document repeats its names, so each is decoded once. */
export class Names {
  /** A plain array, because a typed one of full size costs more than a small document. */
  readonly bytes: number[] = [];
  /** The name's full length, which may be more than `bytes` keeps. */
  length = 0;
  readonly #known = new Map<number, { bytes: Uint8Array; name: Name }>();
  readonly #decode: (bytes: Uint8Array) => Name;

  constructor(decode: (bytes: Uint8Array) => Name) {
    this.#decode = decode;
  }

  push(byte: number): void {
    if (this.length++ < MAX_NAME_BYTES) this.bytes[this.length - 1] = byte;
  }

  current(): Name {
    const { bytes, length } = this;
    if (length > MAX_NAME_BYTES) return NO_NAME;
    let hash = 0;
    for (let i = 0; i < length; i++) hash = (Math.imul(hash, 131) + bytes[i]) & 0x3fffffff;
    let known = this.#known.get(hash);
    let same = 0;
    if (known) while (same < length && known.bytes[same] === bytes[same]) same++;
    if (known?.bytes.length !== length || same < length) {
      if (this.#known.size === MAX_KNOWN_NAMES) this.#known.clear();
      const copy = new Uint8Array(bytes.slice(0, length));
      this.#known.set(hash, (known = { bytes: copy, name: this.#decode(copy) }));
    }
    return known.name;
  }
}

export function isNamed({ forms }: Name, wanted: string): boolean {
  for (let i = 0; i < forms.length; i++) if (forms[i] === wanted) return true;
  return false;
}

/** Whether the first `depth` names of a path end with these steps. */
export function endsWith(path: readonly Name[], steps: readonly string[], depth = path.length): boolean {
  const start = depth - steps.length;
  if (start < 0) return false;
  for (let i = steps.length - 1; i >= 0; i--) if (!isNamed(path[start + i], steps[i])) return false;
  return true;
}

export const withoutPrefix = (text: string): string => text.slice(text.lastIndexOf(':') + 1);

/** Names from a document, safe to put in a log line. */
export function spell(path: readonly Name[]): string {
  const texts = path.flatMap(({ texts }) => texts.slice(0, 1));
  return JSON.stringify(texts.join('/').slice(-200));
}
