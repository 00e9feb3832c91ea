// What the kit is given for each target: the operator's uses, each with a model. Nothing else judges a mutant.
import { Flowable, Hooks, UnicastProcessor } from 'millrace';
import { operatorTests } from 'millrace/tck';
import { delayed, exhausted, queued, switched, throttled, timedOut } from './timed-models.mjs';
import { accounted, caught, LOSES, named, onArray, PERIOD, raise, READS_ALL } from './uses.mjs';
import { says, silentAfterCancel, timed, use } from './uses.mjs';

Hooks.setErrorHandler(() => {}); // Mutants lose errors by the thousand, and the hook is no part of the kit.
Math.random = () => 0.5; // For the jitter of retry.

const OPTIONS = { seed: 1, runs: 50, strict: true, maxItemsAfterCancel: 0, settle: () => new Promise(setImmediate) };
const EXACT = { maxReadAhead: 0 };
const PROMISED = 'returned a promise';
const DEADLOCK = 'groupBy: deadlock';

const same = (items) => items;
/** Two groups, each longer than the read-ahead, for the traits that a stage declares. */
const halves = (keyOf = (n) => n % 2) => Flowable.range(0, 2000).groupBy(keyOf);
const evens = () => halves().filter(({ key }) => key === 0);
const counts = (stream) => stream.count().map((count) => raise(new Error(`${count} items`)));
const row = (...items) => items;
const numbered = (items) => items.map((n, at) => [n, at]);
const mean = (items) => (items.length > 0 ? [items.reduce((total, n) => total + n) / items.length] : []);
const threes = (items) => items.flatMap((_, at) => (at % 3 === 0 ? [items.slice(at, at + 3)] : []));
const changes = (equals) => (items) => items.filter((n, at) => at === 0 || !equals(items[at - 1], n));
const copies = (n) => Array(n % 4).fill(n);
const isLate = (n, at) => n + at > 9;
const not5 = (n) => (n === 5 ? raise() : n);
const failsAt5 = (n) => Flowable.just(n).map(not5);
const failsLast = (items) => [...items.filter((n) => n !== 5), ...(items.includes(5) ? [-1] : [])];
const after = (scheduler, item) => Flowable.timer(PERIOD, { scheduler }).map(() => item);
const failed = () => Flowable.error(new SyntaxError('hiccup'));

/** Gives each subscriber a new `state`. */
const withState = (state, apply) => (s, scheduler) => Flowable.defer(() => apply(s, state(), scheduler));

/** Fails `count` times before it reaches the stream. */
const retried = (count, retries, options) =>
  withState(
    () => ({ left: count }),
    (s, failures, scheduler) =>
      Flowable.defer(() => (failures.left-- > 0 ? failed() : s)).retry(retries, { scheduler, ...options }),
  );

/** The combiner feeds one of the inputs, and completes it after four rows. */
const zippedWithFeedback = withState(
  () => new UnicastProcessor(),
  (s, places) => {
    places.onNext(0);
    return Flowable.zip([s, places], (n, at) => (at < 3 ? places.onNext(at + 1) : places.onComplete(), [n, at]));
  },
);

/** Pairs each item with the number of tasks that ran before its own. */
const delayedInTurns = withState(
  () => ({ count: -1 }),
  (s, turns, { now, schedule }) => {
    const scheduler = { now, schedule: (task, delay) => schedule(() => (turns.count++, task()), delay) };
    return s.delay(0, { scheduler, capacity: 1 }).map((n) => [n, turns.count]);
  },
);

// prettier-ignore
const USES = {
  distinctUntilChanged: [
    use((s) => s.distinctUntilChanged(), changes(Object.is), EXACT),
    use((s) => s.distinctUntilChanged((n) => n >> 2), changes((a, b) => a >> 2 === b >> 2)),
    use((s) => s.distinctUntilChanged(undefined, { equals: (a, b) => !(a < b) }), changes((a, b) => !(a < b))),
    says(`distinctUntilChanged: the key function ${PROMISED}`, (s) => s.distinctUntilChanged(async () => 0)),
    says(`distinctUntilChanged: the predicate ${PROMISED}`, (s) => s.distinctUntilChanged(same, { equals: async () => 0 })),
  ],
  takeUntil: [
    use((s) => s.takeUntil(isLate), (items) => items.slice(0, items.findIndex(isLate) + 1 || Infinity), EXACT),
    says(`takeUntil: the predicate ${PROMISED}`, (s) => s.takeUntil(async () => true)),
    silentAfterCancel((s, callback) => s.takeUntil(callback)),
  ],
  skipLast: [
    use((s) => s.skipLast(2), (items) => items.slice(0, -2), EXACT),
    use(withState(Array, (s, dropped) =>
      s.skipLast(2, { onDrop: (n) => dropped.push(n) }).concatWith(Flowable.defer(() => dropped))), same, LOSES),
    says(DEADLOCK, () => halves().concatMap((group) => group.skipLast(1))),
    accounted((s) => s.skipLast(2)),
    named('skipLast', (s) => s.skipLast(2)),
  ],
  average: [
    use((s) => s.average(), mean, READS_ALL),
    use((s) => s.average((n) => 2 * n), (items) => mean(items.map((n) => 2 * n)), READS_ALL),
    says('average: each value', (s) => s.average(String)),
    says('average: null', (s) => s.average(() => null)),
  ],
  buffer: [
    use((s) => s.buffer(3), threes, { ...LOSES, ...EXACT }),
    onArray((s) => s.buffer(3), threes),
    use((s) => s.count().flatMapPublisher((n) => Flowable.range(5, n, { step: 2 }).buffer(3)),
      (items) => threes(items.map((_, at) => 5 + 2 * at)), READS_ALL),
    says('from: null', () => Flowable.from([1, null]).buffer(3)),
    says(DEADLOCK, () => halves().concatMap((group) => group.buffer(2))),
    accounted((s) => s.buffer(3)),
    named('buffer', (s) => s.buffer(3)),
  ],
  concatMap: [
    use((s) => s.concatMap(copies), (items) => items.flatMap(copies), { maxReadAhead: 4 }),
    use((s) => s.concatMap((n, at) => Flowable.just([n, at]).hide(), { prefetch: 1 }), numbered, { maxReadAhead: 1 }),
    timed((s, scheduler) => s.concatMap((n) => after(scheduler, n)), queued(1), { model: same, drainsBeforeError: true }),
    use((s) => s.concatMap((n) => [not5(n)]), (items) => items.map(not5)),
    use((s) => s.concatMap(failsAt5), (items) => items.map(not5)),
    use((s) => caught(s.onErrorComplete().concatMap(failsAt5, { delayError: true }), () => -1), failsLast,
      { errorModel: failsLast }),
    use((s) => s.window(3).concatMap(same), same, { maxReadAhead: 6 }),
    says('asked for 3', (s) => s.doOnRequest((n) => raise(new Error(`asked for ${n}`))).concatMap(copies, { prefetch: 3 })),
    says(DEADLOCK, () => halves().concatMap(same)),
    says(DEADLOCK, () => evens().concatMap(same, { prefetch: 1 })),
    says('1000 items', () => counts(evens().concatMap(same))),
    accounted((s) => s.concatMap((n) => [not5(n)]), 20),
  ],
  switchMap: [
    timed((s, scheduler) => s.switchMap((n, at) => after(scheduler, [n, at])), switched),
    timed((s, scheduler) => s.exhaustMap((n) => after(scheduler, n)), exhausted),
    use((s) => s.switchMap(failsAt5).ignoreElements(), (items) => (items.forEach(not5), []), READS_ALL),
    says('2000 items', () => counts(halves((n) => n < 1000).switchMap(same))),
    says('1000 items', () => counts(halves().exhaustMap(same))),
    says('raised', (s) => s.switchMap((n) => (n === 1 ? Flowable.never() : raise()), { delayError: true })),
  ],
  zip: [
    use((s) => Flowable.zip([s, Flowable.range(0).hide()], row, { prefetch: 4 }), numbered, { ...LOSES, maxReadAhead: 4 }),
    timed((s) => Flowable.zip([Flowable.range(0, 3), s], (_, n) => n),
      (items, end) => ({ items: items.slice(0, 3), end: items[2]?.time ?? end })),
    use((s) => Flowable.zip([s, Flowable.range(0), Flowable.range(1)], row, { prefetch: 2, delayError: true }),
      (items) => items.map((n, at) => [n, at, at + 1])),
    use((s) => Flowable.zip([s, Flowable.range(0)], not5), (items) => items.map(not5), LOSES),
    use((s) => s.concatWith(Flowable.zip([], row)), same, LOSES),
    use(zippedWithFeedback, (items) => numbered(items).slice(0, 4), LOSES),
    onArray((s) => Flowable.zip([s, Flowable.range(0)], row), numbered),
    says(`${DEADLOCK}: zip`, () => halves((n) => n % 10 === 0).buffer(2).concatMap((both) => Flowable.zip(both, row))),
    says('2', () => caught(Flowable.zip([failed().startWithItem(0), failed()], row, { delayError: true }), same)
      .map(({ errors }) => raise(new Error(errors?.length)))),
    accounted((s, counted) => Flowable.zip([s, counted(Flowable.range(0))], (n, at) => [not5(n), at], { prefetch: 2 }), 20),
  ],
  retry: [
    use(retried(2, 2, { scheduler: { now: raise, schedule: raise } }), same, EXACT),
    use(retried(1, 5, { when: SyntaxError }), same),
    timed(retried(3, 3, { backoff: 10 }), delayed(10 + 20 + 40)),
    timed(retried(3, 3, { backoff: 10, factor: 3, maxBackoff: 50 }), delayed(10 + 30 + 50)),
    timed(retried(1, 1, { backoff: 100, jitter: 0.5 }), delayed(75)),
    says(`retry: the predicate ${PROMISED}`, () => failed().retry(1, { when: async () => true })),
    named('retry', (s) => s.retry(1)),
  ],
  delay: [
    timed((s, scheduler) => s.delay(PERIOD, { scheduler, capacity: 1000 }), delayed(PERIOD),
      { model: same, drainsBeforeError: true, ...EXACT }),
    timed((s, scheduler) => s.delay(PERIOD, { scheduler, capacity: 2 }), queued(2)),
    use(delayedInTurns, numbered, { virtualTime: true }),
    accounted((s) => s.delay(0)),
    named('delay', (s) => s.delay(0)),
  ],
  throttleLatest: [
    timed((s, scheduler) => s.throttleLatest(PERIOD, { scheduler }), throttled(false)),
    timed((s, scheduler) => s.throttleLatest(PERIOD, { scheduler, emitLast: true }), throttled(true)),
    named('throttleLatest', (s) => s.throttleLatest(PERIOD)),
  ],
  timeout: [
    timed((s, scheduler) => s.timeout(PERIOD, { scheduler }), timedOut(), EXACT),
    timed((s, scheduler) => s.timeout(PERIOD, { scheduler, fallback: [7, 8] }), timedOut([7, 8])),
    use((s) => s.timeout(() => Flowable.never(), { first: [0], fallback: [7] }), () => [7]),
    silentAfterCancel((s, callback) => s.timeout(() => (callback(), Flowable.never()))),
    named('timeout', (s) => s.timeout(() => Flowable.never())),
  ],
};

const needsCollection = ({ name }) => name.includes('HoldNoItem');

/** The kit's tests for every use of a target, the cheap ones first. Only the first use is worth a garbage collection. */
export function testsOf(target) {
  const tests = USES[target].flatMap(([apply, options], at) => {
    const operator = (source, context) => apply(Flowable.from(source), context?.scheduler);
    return operatorTests(operator, { ...OPTIONS, ...options }).filter((test) => at === 0 || !needsCollection(test));
  });
  const cost = (test) => (needsCollection(test) ? 2 : /property|Bounded|Endless/.test(test.name) ? 1 : 0);
  return tests.sort((a, b) => cost(a) - cost(b));
}
