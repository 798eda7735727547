import * as rx from 'rxjs';
import * as lib from 'rxjs-bytes';

/** How many values a source has. Each is one byte, `STEP` times its index, so that every output shows its origin. */
export const LENGTH = 30;
export const STEP = 4;
/** A byte of output that comes from no value of the source. */
export const MARKER = 255;

const values = Uint8Array.from({ length: LENGTH }, (_, index) => index * STEP);
const chunks = [...values].map((byte) => Uint8Array.of(byte));
const singles = (bytes) => lib.fromBytes(Uint8Array.from(bytes), { chunkSize: 1 });
const spread = ([byte]) => singles([byte, byte + 1, byte + 2, byte + 3]);
const marker$ = singles([MARKER, MARKER]);
const operator = lib.skipBytes(0);
const twice = lib.createByteOperator('twice', () => ({ push: (chunk) => [chunk, chunk] }));
const failure$ = rx.throwError(() => new Error('caught'));

/** `take` as people write it, which hides the subscribers behind it. */
const ownTake = (count) => (source$) =>
  new rx.Observable((subscriber) => {
    let seen = 0;
    return source$.subscribe({
      next(value) {
        subscriber.next(value);
        if (++seen === count) subscriber.complete();
      },
      error: (error) => subscriber.error(error),
      complete: () => subscriber.complete(),
    });
  });

const ownConcatMap = (project) => (source$) =>
  new rx.Observable((subscriber) => {
    const queue = [];
    let [busy, ended] = [false, false];
    const advance = () => {
      if (busy) return;
      if (queue.length === 0) return ended && subscriber.complete();
      busy = true;
      const inner = project(queue.shift()).subscribe({
        next: (value) => subscriber.next(value),
        error: (error) => subscriber.error(error),
        complete: () => advance((busy = false)),
      });
      subscriber.add(inner);
    };
    return source$.subscribe({ next: (value) => advance(queue.push(value)), complete: () => advance((ended = true)) });
  });

export const sources = {
  paced: () => singles(values),
  asynchronous: () =>
    lib.fromAsyncIterable(async function* () {
      yield* chunks;
    }),
  shared: () => singles(values).pipe(rx.share()),
  array: () => rx.from(chunks),
};

export const flatteners = {
  concatMap: rx.concatMap,
  mergeMap: rx.mergeMap,
  switchMap: rx.switchMap,
  exhaustMap: rx.exhaustMap,
  concatMapPaced: lib.concatMapPaced,
  mergeMapPaced: (project) => lib.mergeMapPaced(project, 2),
  ownConcatMap,
};

/** One whose name starts with "window" is given windows of three values. The others are given each value. */
export const inners = {
  stock: (chunk) => rx.of(chunk, chunk),
  source: spread,
  operator: (chunk) => rx.of(chunk, chunk, chunk).pipe(operator),
  'source, operator': (chunk) => spread(chunk).pipe(operator),
  'source, mapPaced': (chunk) => spread(chunk).pipe(lib.mapPaced(async (value) => value)),
  'source, share': (chunk) => spread(chunk).pipe(rx.share()),
  'two sources': (chunk) => rx.concat(singles(chunk), spread(chunk)),
  nested: (chunk) => spread(chunk).pipe(rx.concatMap(singles)),
  window: (window$) => window$,
  'window, operator': (window$) => window$.pipe(operator),
  'window, output at the end': (window$) => window$.pipe(lib.rechunk(10)),
  'window after a source': (window$) => rx.concat(marker$, window$),
};

/** How the inner ends. */
export const endings = {
  whole: rx.identity,
  first: rx.pipe(
    rx.first(undefined, Uint8Array.of()),
    rx.filter(({ length }) => length > 0),
  ),
  take: rx.take(2),
  takeBytes: lib.takeBytes(2),
  takeWhile: rx.takeWhile((_, index) => index < 2),
  'own take of one': ownTake(1),
  'own take of two': ownTake(2),
  'take, operator': rx.pipe(rx.take(2), operator),
  'take, two outputs for each': rx.pipe(rx.take(3), twice),
  'take, concatMapPaced': rx.pipe(
    rx.take(3),
    lib.concatMapPaced((chunk) => [chunk]),
  ),
  'take, then a source': rx.pipe(rx.take(2), rx.concatWith(marker$)),
  'takeBytes, then a source': rx.pipe(lib.takeBytes(2), rx.concatWith(marker$)),
  'our error, caught': rx.pipe(
    lib.limitBytes(2),
    rx.catchError(() => rx.EMPTY),
  ),
  'output and our error at once, caught': rx.pipe(
    lib.rechunk(2),
    lib.limitBytes(1),
    rx.catchError(() => rx.EMPTY),
  ),
  'an error, then a source': rx.pipe(
    rx.concatWith(failure$),
    operator,
    rx.catchError(() => marker$),
  ),
};

/** What stands between the flattening operator and the sink. */
export const tails = {
  nothing: rx.identity,
  operator,
  'own operator': ownTake(Infinity),
  mapPaced: lib.mapPaced(async (value) => value),
};

export function flatten({ flattener, inner, ending }) {
  return rx.pipe(
    inner.startsWith('window') ? rx.windowCount(3) : rx.identity,
    flatteners[flattener]((value) => inners[inner](value).pipe(endings[ending])),
  );
}

/** Every way to pick one name from each table. */
export function combinations(tables) {
  return Object.entries(tables).reduce(
    (picks, [part, table]) => picks.flatMap((pick) => Object.keys(table).map((name) => ({ ...pick, [part]: name }))),
    [{}],
  );
}
