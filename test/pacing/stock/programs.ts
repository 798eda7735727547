import * as rx from 'rxjs';
import { bufferPaced, concatMapPaced } from 'rxjs-bytes';

const { interval, map, NEVER, of, pipe, timer } = rx;
const yes = () => true;
const same = (value) => value;
/** A service that gets slower with each request that is open. */
function slowService() {
  let open = 0;
  return (value) =>
    rx
      .defer(() => timer(5 + 20 * open++))
      .pipe(
        map(() => value),
        rx.finalize(() => open--),
      );
}
const plain = (names, ...args) =>
  Object.fromEntries(names.split(' ').map((name) => [name, (source) => source().pipe(rx[name](...args))]));
const piped = (operator) => (source) => source().pipe(operator);
const joined = (names, ...args) =>
  Object.fromEntries(names.split(' ').map((name) => [name, (source) => source().pipe(rx[name](source(), ...args))]));
const created = (names) =>
  Object.fromEntries(names.split(' ').map((name) => [name, (source) => rx[name](source(), source())]));
const ofSources = (names) =>
  Object.fromEntries(names.split(' ').map((name) => [name, (source) => of(source(), source()).pipe(rx[name]())]));
const variants = (suffix, programs) =>
  Object.fromEntries(Object.entries(programs).map(([name, program]) => [`${name} ${suffix}`, program]));
const followedBy = (next, programs) =>
  Object.fromEntries(Object.entries(programs).map(([name, program]) => [name, (source) => program(source).pipe(next)]));
const connected = (connectable$) =>
  new rx.Observable((subscriber) => {
    connectable$.subscribe(subscriber);
    return connectable$.connect();
  });

const flatteners = (createInner) => {
  const using = (names, make) =>
    names.split(' ').map((name) => [name, (source) => source().pipe(make(rx[name], createInner()))]);
  const ofLatest = (operator, inner, latest?) =>
    pipe(
      rx.tap((value) => (latest = value)),
      operator(rx.defer(() => inner(latest))),
    );
  return Object.fromEntries([
    ...using('concatMap mergeMap flatMap switchMap exhaustMap', (operator, inner) => operator((value) => inner(value))),
    ...using('concatMapTo mergeMapTo switchMapTo', ofLatest),
    ...using('mergeScan switchScan', (operator, inner) => operator((_, value) => inner(value), 0)),
  ]);
};
const everyTenth = (source) => source().pipe(rx.filter(({ n }) => n % 10 === 9));

/**
 * Each operator and combinator of RxJS, as people use it. A key is its name, and then the use if it has several.
 * `source()` makes a new source of this library.
 */
export const programs = {
  ...plain('count defaultIfEmpty distinctUntilChanged endWith ignoreElements last materialize max min pairwise'),
  ...plain('share startWith tap throwIfEmpty timeInterval timestamp toArray distinct shareReplay'),
  ...plain('every filter takeWhile', yes),
  ...plain('find findIndex first single', ({ n }) => n === 99),
  ...plain('skipWhile', ({ n }) => n < 2),
  ...plain('map', same),
  ...plain('mapTo skip skipLast takeLast bufferCount repeat retry', 2),
  ...plain('take elementAt', 99),
  ...plain('pluck distinctUntilKeyChanged', 'n'),
  ...plain('reduce scan', (sum, { n }) => sum + n, 0),
  ...plain('finalize', () => {}),
  ...variants('of pages', {
    expand: (source) => of(0).pipe(rx.expand((_, index) => (index < 100 ? source().pipe(rx.take(1)) : rx.EMPTY))),
  }),
  ...plain('catchError expand repeatWhen retryWhen', () => rx.EMPTY),
  ...plain('connect publish', same),
  ...plain('multicast', () => new rx.Subject(), same),
  ...plain('publishReplay', 1, undefined, same),
  ...plain('skipUntil', of(0)),
  ...plain('observeOn subscribeOn', rx.asyncScheduler),
  ...plain('delay debounceTime auditTime sampleTime throttleTime bufferTime', 3),
  ...plain('delayWhen debounce audit throttle bufferWhen', () => timer(3)),
  ...plain('timeout', 15),
  ...plain('timeoutWith', 15, of('late')),
  isEmpty: piped(pipe(rx.ignoreElements(), rx.isEmpty())),
  dematerialize: piped(pipe(rx.materialize(), rx.dematerialize())),
  refCount: piped(pipe(rx.publish(), rx.refCount())),
  publishBehavior: (source) => connected(source().pipe(rx.publishBehavior(0))),
  publishLast: (source) => connected(source().pipe(rx.publishLast())),
  connectable: (source) => connected(rx.connectable(source())),
  groupBy: piped(
    pipe(
      rx.groupBy(({ n }) => n % 3),
      rx.mergeAll(),
    ),
  ),
  partition: (source) => rx.merge(...rx.partition(source(), ({ n }) => n % 2)),
  defer: (source) => rx.defer(source),
  from: (source) => rx.from(source()),
  iif: (source) => rx.iif(yes, source(), NEVER),
  using: (source) => rx.using(() => {}, source),
  scheduled: (source) => rx.scheduled(source(), rx.asyncScheduler),

  ...variants(
    'of a synchronous inner',
    flatteners(() => of),
  ),
  ...variants('of an asynchronous inner', flatteners(slowService)),
  ...variants('of a timer', {
    ...plain('takeUntil', timer(500)),
    ...plain('buffer sample withLatestFrom', interval(3)),
    ...plain('bufferToggle', interval(3), () => timer(3)),
  }),
  ...variants('of a signal', plain('takeUntil', NEVER)),
  ...variants('of a source of this library', {
    buffer: (source) => source().pipe(rx.buffer(everyTenth(source))),
    ...joined('sample withLatestFrom'),
  }),

  ...variants(
    'into mergeAll',
    followedBy(rx.mergeAll(), {
      ...plain('windowCount', 10),
      ...plain('windowTime', 10),
      ...plain('window', interval(10)),
      ...plain('windowWhen', () => timer(10)),
      ...plain('windowToggle', timer(0), () => NEVER),
    }),
  ),
  ...variants('into concatMap', followedBy(rx.concatMap(bufferPaced(5)), plain('windowCount', 10))),

  ...created('concat merge race onErrorResumeNext forkJoin combineLatest zip'),
  ...joined('concatWith mergeWith raceWith onErrorResumeNextWith combineLatestWith zipWith'),
  ...ofSources('concatAll mergeAll switchAll exhaustAll exhaust combineLatestAll combineAll zipAll'),
  sequenceEqual: (source) => source().pipe(rx.sequenceEqual(source().pipe(concatMapPaced(slowService())), yes)),
};
