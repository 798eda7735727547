import fc from 'fast-check';
import { it } from 'vitest';

const RUNS = Number(process.env.FUZZ_RUNS ?? 300);
const SEED = Number(process.env.FUZZ_SEED ?? 1);

/** A seeded property test. FUZZ_RUNS and FUZZ_SEED set how many cases it gets, and which. */
export function property(name, arbitraries, check) {
  const isAsync = check.constructor.name === 'AsyncFunction';
  const all = (isAsync ? fc.asyncProperty : fc.property)(...arbitraries, check);
  it(name, { timeout: 60_000 + RUNS * 10 }, () => fc.assert(all, { numRuns: RUNS, seed: SEED }));
}

/** Chunk sizes to take in turn. */
export const sizes = fc
  .array(fc.oneof(fc.nat(5), fc.nat(600)), { minLength: 1, maxLength: 6 })
  .filter((all) => all.some(Boolean));

export function cut(input, chunkSizes) {
  const chunks = [];
  for (let at = 0; at < input.length;)
    chunks.push(input.slice(at, (at += chunkSizes[chunks.length % chunkSizes.length])));
  return chunks;
}

/** Up to `most` edits, each of which replaces, inserts or removes a byte, or cuts the input off. */
export const edits = (most, byte = fc.nat(255)) =>
  fc.array(fc.tuple(fc.constantFrom('replace', 'insert', 'remove', 'cut'), fc.nat(5000), byte), { maxLength: most });

export function damage(input, changes) {
  const bytes = [...input];
  for (const [kind, place, byte] of changes) {
    const at = place % (bytes.length + 1);
    if (kind === 'cut') bytes.length = at;
    else bytes.splice(at, kind === 'insert' ? 0 : 1, ...(kind === 'remove' ? [] : [byte]));
  }
  return Uint8Array.from(bytes);
}

export const oneOfBytes = (letters) => fc.constantFrom(...Buffer.from(letters, 'latin1'));
