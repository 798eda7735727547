import { from } from 'rxjs';

const ROUNDS = 9;

export const oursOnArray = (chunks, operator) => (each) => from(chunks).pipe(operator).forEach(each);

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** FNV-1a over bytes or characters. With `framed`, where one value ends counts too. */
async function fingerprint(run, framed) {
  let hash = 0x811c9dc5;
  let size = 0;
  await run((value) => {
    size += value.length;
    for (let i = 0; i < value.length; i++)
      hash = Math.imul(hash ^ (typeof value === 'string' ? value.charCodeAt(i) : value[i]), 0x01000193);
    if (framed) hash = Math.imul(hash ^ 0x1ffff, 0x01000193);
  });
  return { hash, size };
}

async function seconds(run, size) {
  let seen = 0;
  const start = performance.now();
  await run((value) => (seen += value.length));
  const elapsed = (performance.now() - start) / 1000;
  if (seen !== size) throw new Error(`a timed run gave ${seen} units, not ${size}`);
  return elapsed;
}

/**
 * Checks that every runner gives the same output, then times them in turn. The ratio is the median, over the rounds,
 * of the fastest peer's time over ours. `tidy` runs after each timed run.
 */
export async function compare({ ours, peers, framed, repeat = 1, tidy }) {
  const expected = await fingerprint(ours, framed);
  for (const peer of peers) {
    const { hash, size } = await fingerprint(peer, framed);
    if (size === 0 || hash !== expected.hash || size !== expected.size) throw new Error('the outputs differ');
  }
  const repeated = (run) => async (each) => {
    for (let i = 0; i < repeat; i++) await run(each);
  };
  const runners = [ours, ...peers].map(repeated);
  const rounds = [];
  for (let round = 0; round <= ROUNDS; round++) {
    const times = [];
    // Every other round goes backwards, so that no runner always collects another's garbage.
    for (const i of round % 2 ? [...runners.keys()].reverse() : runners.keys()) {
      times[i] = await seconds(runners[i], expected.size * repeat);
      tidy?.();
    }
    if (round > 0) rounds.push(times);
  }
  return {
    ratio: median(rounds.map(([own, ...others]) => Math.min(...others) / own)),
    speed: (expected.size * repeat) / median(rounds.map(([own]) => own)) / 1e6,
  };
}
