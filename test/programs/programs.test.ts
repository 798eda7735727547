import { expect, it } from 'vitest';
import { seeded } from '../support/streams.js';
import { expected } from './expected.js';
import { combinations, endings, flatteners, inners, sources, tails } from './parts.js';
import { difference, differenceForOthers, exits, sinks } from './run.js';

/** One program in this many is run. With 1, all 55,000 are, and only the counts differ. */
const ONE_IN = 10;
const AT_A_TIME = 100;

const common = { flattener: flatteners, inner: inners, ending: endings, sink: sinks };

async function differences(tables, compare) {
  const random = seeded(1);
  const programs = combinations(tables).filter(() => random(ONE_IN) === 0);
  const results = [];
  while (programs.length > 0) {
    const batch = programs.splice(0, AT_A_TIME).map(async (program) => ({ program, found: await compare(program) }));
    results.push(...(await Promise.all(batch)));
  }
  return results;
}

it('runs generated programs into a slow sink as into a fast one, but for the expected shapes', async () => {
  const results = [
    ...(await differences({ source: sources, ...common, tail: tails }, difference)),
    ...(await differences({ ...common, exit: exits }, differenceForOthers)),
  ];
  const counts = Object.fromEntries(expected.map(({ shape }) => [shape, 0]));
  const unexpected = [];
  for (const { program, found } of results.filter(({ found }) => found)) {
    const known = expected.find(({ difference, fits }) => difference === found && fits(program));
    if (known) counts[known.shape]++;
    else unexpected.push(`${found}: ${JSON.stringify(program)}`);
  }

  expect(results.length).toBeGreaterThan(4000);
  expect(unexpected).toEqual([]);
  expect(counts).toEqual(Object.fromEntries(expected.map(({ shape, count }) => [shape, count])));
}, 300_000);
