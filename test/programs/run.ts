import * as rx from 'rxjs';
import * as lib from 'rxjs-bytes';
import { flatten, LENGTH, MARKER, sources, STEP, tails } from './parts.js';

/** No part waits for a timer, so this many turns with no event are a stall on any machine. */
const QUIET_TURNS = 20;
/** How many values the source may be ahead of the one that the sink is taking. */
const MAX_AHEAD = 10;

const turn = () => new Promise(setImmediate);

/** The two ways to slow a source. Each calls `write` for a chunk, and waits for the promise that it may give. */
export const sinks = {
  toAsyncIterable: async (source$, write) => {
    for await (const chunk of lib.toAsyncIterable(source$)) await write(chunk);
  },
  holdSource: (source$, write) => source$.forEach((chunk) => void write(chunk).then(lib.holdSource())),
};
const fastSink = (source$, write) => source$.forEach(write);

/** Gives how `done` settles, or 'stall' once `progress` has stood still. */
async function endingOf(done, progress) {
  let ending;
  done.then(
    () => (ending = 'complete'),
    (error) => (ending = String(error)),
  );
  for (let quiet = 0, before; !ending && quiet < QUIET_TURNS; before = progress(), await turn())
    quiet = before === progress() ? quiet + 1 : 0;
  return ending ?? 'stall';
}

async function run(program, sink) {
  const output = [];
  let [read, writes, ahead] = [0, 0, 0];
  const source$ = sources[program.source]().pipe(rx.tap(() => read++));
  let written = Promise.resolve();
  const write = (chunk) => {
    output.push(...chunk);
    // One write at a time, so that a sink that gets values while it holds falls behind.
    return (written = written.then(turn).then(() => {
      writes++;
      if (chunk[0] !== MARKER) ahead = Math.max(ahead, read - Math.floor(chunk[0] / STEP));
    }));
  };
  const done = sink(source$.pipe(flatten(program), tails[program.tail]), write);
  const ending = await endingOf(done, () => read + writes);
  await written;
  return { output, ending, ahead };
}

/** How a slow sink changes the program, if it does. */
export async function difference(program) {
  const [fast, slow] = await Promise.all([run(program, fastSink), run(program, sinks[program.sink])]);
  if (fast.ending === 'stall' || slow.ending === 'stall') return 'stalls';
  if (fast.ending !== 'complete' || slow.ending !== 'complete') return `fails: ${fast.ending}, ${slow.ending}`;
  if (String(fast.output.toSorted()) !== String(slow.output.toSorted())) return 'loses values';
  if (String(fast.output) !== String(slow.output)) return 'reorders';
  return slow.ahead > MAX_AHEAD && program.source !== 'array' ? 'runs ahead' : undefined;
}

/** How a client of a shared source leaves. `stop$` emits once the others have had time to be held up. */
export const exits = {
  takeUntil: (stop$) => rx.takeUntil(stop$),
  'takeUntil, operator': (stop$) => rx.pipe(rx.takeUntil(stop$), lib.skipBytes(0)),
  'takeUntil, then silence': (stop$) => rx.pipe(rx.takeUntil(stop$), rx.concatWith(rx.NEVER)),
  switchMap: (stop$) => (client$) => rx.concat(rx.of(client$), stop$.pipe(rx.map(() => rx.NEVER))).pipe(rx.switchAll()),
  take: () => rx.take(1),
  'take, operator': () => rx.pipe(rx.take(1), lib.skipBytes(0)),
};

/** Whether a client that has left, with its sink still full, keeps the others from the rest of a shared source. */
export async function differenceForOthers(program) {
  const shared$ = rx.connectable(sources.paced());
  const stop$ = new rx.Subject();
  let count = 0;
  const other = shared$.forEach(() => count++);
  void sinks[program.sink](shared$.pipe(flatten(program), exits[program.exit](stop$)), () => new Promise(() => {}));
  shared$.connect();
  await turn();
  stop$.next(0);
  return (await endingOf(other, () => count)) === 'complete' && count === LENGTH ? undefined : 'stalls the others';
}
