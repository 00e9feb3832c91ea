import { Flowable, Hooks } from 'millrace';
import { operator, Timer } from 'millrace/kit';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { noop, same, upTo } from './models.js';
import { clock, flush, recorder, run, useVirtualTime } from './support.js';

useVirtualTime();
beforeEach(() => vi.spyOn(console, 'warn').mockImplementation(noop));
afterEach(() => vi.restoreAllMocks());

const never = Flowable.never();
const count = (group) => group.count();
const countLate = (group) => group.delaySubscription(50).count();
const groupsOf = (keys, size, options?) => Flowable.range(0, keys * size).groupBy((n) => n % keys, options);
const own = (setup) => (source) => Flowable.from(operator('own', source, setup));

/** A user's operator that hands its items on later, and declares nothing. */
const postponing = own((out, upstream) => {
  const held = [];
  const timer = new Timer(out);
  function pass() {
    while (held.length > 0) out.push(held.shift());
    if (upstream.ending !== undefined) out.end(upstream.takeEnding());
  }
  return { next: (item) => (held.push(item), timer.start(5, pass)), ended: () => timer.start(5, pass) };
});

const lifted = (source) =>
  source.lift((downstream) => ({
    onSubscribe: (subscription) => downstream.onSubscribe(subscription),
    onNext: (item) => void clock.schedule(() => downstream.onNext(item), 5),
    onError: (error) => downstream.onError(error),
    onComplete: () => void clock.schedule(() => downstream.onComplete(), 5),
  }));

/** Runs a stream in virtual time, with a turn for promises between the steps. */
async function outcome(stream) {
  const subscriber = stream.test();
  const hasEnded = () => subscriber.errors.length + subscriber.completions > 0;
  for (let turn = 0; turn < 1000 && !hasEnded(); turn++) await (clock.advanceTimeBy(100), flush());
  subscriber.cancel();
  return subscriber;
}

const BETWEEN = Object.entries({
  'an operator of the kit': postponing,
  lift: lifted,
  takeUntil: (s) => s.takeUntil(never),
  'takeUntil an item': (s) => s.takeUntil(() => false),
  takeWhile: (s) => s.takeWhile(() => true),
  take: (s) => s.take(1000),
  skipUntil: (s) => s.skipUntil([0]),
  timeout: (s) => s.timeout(1e6),
  ambWith: (s) => s.ambWith(never),
  hide: (s) => s.hide(),
  doOnDiscard: (s) => s.doOnDiscard(noop),
  retry: (s) => s.retry(1),
  repeat: (s) => s.repeat(1),
  switchIfEmpty: (s) => s.switchIfEmpty(never),
  concatWith: (s) => s.concatWith([]),
  mergeWith: (s) => s.mergeWith([]),
  using: (s) => Flowable.using(noop, () => s, noop),
  observeOn: (s) => s.observeOn(clock),
  subscribeOn: (s) => s.subscribeOn(clock),
  delay: (s) => s.delay(5),
  rateLimit: (s) => s.rateLimit(50, 10),
  rebatchRequests: (s) => s.rebatchRequests(8),
  onBackpressureBuffer: (s) => s.onBackpressureBuffer(),
  zipWith: (s) => s.zipWith(Flowable.interval(1), same),
  withLatestFrom: (s) => s.withLatestFrom([0], same),
  materialize: (s) => s.materialize().dematerialize(),
  timestamp: (s) => s.timestamp().map(({ value }) => value),
  buffer: (s) => s.buffer(3).concatMap(same),
  bufferTime: (s) => s.bufferTime(5).concatMap(same),
  window: (s) => s.window(3).concatMap(same),
  skipLast: (s) => s.concatWith([never]).skipLast(1),
  takeLast: (s) => s.takeLast(1000),
  share: (s) => s.share(),
  publish: (s) => s.publish(same),
  concatMap: (s) => s.concatMap((item) => [item]),
  flatMap: (s) => s.flatMap((item) => Flowable.just(item).delay(5)),
  mapAsync: (s) => s.map((item) => [item]).mapAsync(async ([item]) => item),
});

describe.each([
  ['300 groups', 300, 4, count],
  ['late subscribers', 3, 400, countLate],
])('between groupBy and flatMap, with %s, may stand', (_, keys, size, read) => {
  it.each(BETWEEN)('%s', async (_, between) => {
    const groups = groupsOf(keys, size);
    for (const stream of [
      between(groups).flatMap(read),
      between(groups.map(read)).flatMap(same),
      between(groups).map(read).flatMap(same),
    ]) {
      (await outcome(stream)).assertResult(...Array(keys).fill(size));
    }
  });
});

describe('groups that a stage holds', () => {
  it('keep their items in skipLast, with maxIdle and a late subscriber', () => {
    const groups = Flowable.interval(1)
      .take(600)
      .groupBy((n) => n % 5, { maxIdle: 3, prefetch: 4 });
    run(groups.skipLast(1).flatMap(countLate).sum()).assertResult(599);
  });

  it('make the source wait once 65,536 items are kept for them', () => {
    const read = recorder();
    const groups = Flowable.range(0, 200_000)
      .doOnNext(read)
      .groupBy((n) => n % 2);
    const counts = postponing(groups).flatMap(count).test();
    expect(read.calls.length).toBeLessThan(66_000);
    clock.advanceTimeBy(5);
    counts.assertResult(100_000, 100_000);
  });

  it('do not hold up the source where waiting cannot help', () => {
    const discarding = own((out, upstream) => ({
      next: (group) => (group.key ? (out.discard(group), upstream.request(1)) : out.push(group)),
    }));
    groupsOf(2, 100_000).skipLast(1).flatMap(count).test().assertResult(100_000);
    discarding(groupsOf(2, 100_000)).flatMap(count).test().assertResult(100_000);
  });

  it('are passed over in the end, if the stage has dropped them without a word', () => {
    const dropping = own((out, upstream) => ({ next: (group) => (group.key ? upstream.request(1) : out.push(group)) }));
    run(dropping(groupsOf(2, 100_000)).flatMap(count)).assertResult(100_000);
  });

  it('do not hold up a forEach that reads none', async () => {
    await groupsOf(2, 100_000).forEach(noop);
  });
});

it('lifts the limit of no flatMap but the one that takes the groups', () => {
  const started = recorder();
  const counts = (n) => (started(n), never.startWithItem(n).groupBy(same).share().flatMap(count));
  const subscriber = Flowable.range(0, 500).flatMap(counts).test();
  expect(started.calls).toHaveLength(128);
  subscriber.cancel();
});

describe('is no deadlock:', () => {
  it("a user's operator that ends a group's stream by itself", () => {
    const brief = own((out) => ({ start: () => new Timer(out).start(100, () => out.complete()), next: noop }));
    run(groupsOf(3, 300).concatMap(brief)).assertComplete();
  });

  it('a limit behind a stage that ends the stream of groups', () => {
    const counts = groupsOf(3, 300).takeUntil(Flowable.timer(100)).flatMap(count, { concurrency: 2 });
    run(counts).assertResult(300, 300);
  });

  it('concatMap behind a filter that leaves one group', () => {
    const second = groupsOf(3, 300).filter(({ key }) => key === 1);
    second.concatMap(count).test().assertResult(300);
  });
});

it.each([
  ['groups', () => Flowable.range(0, 9).groupBy((n) => Math.floor(n / 3), { maxGroups: 1 })],
  ['windows', () => Flowable.range(0, 9).window(3)],
  ['windows behind observeOn', () => Flowable.range(0, 9).window(3).observeOn(clock)],
])('concatMap takes the next of its %s when the present one has ended', (_, split) => {
  const events = [];
  const taken = split().map((part, at) => (events.push(`take ${at}`), part));
  run(taken.concatMap((part, at) => countLate(part).doOnSuccess(() => events.push(`end ${at}`))));
  expect(events).toEqual(upTo(3).flatMap((at) => [`take ${at}`, `end ${at}`]));
});

it('a possible deadlock fails the stream if the user has made the warning an error', () => {
  Hooks.setWarnings({ POSSIBLE_DEADLOCK: 'error' });
  const { errors } = run(groupsOf(3, 300).concatMap((group) => group.takeUntil(never).count()));
  expect(errors).toEqual([expect.objectContaining({ code: 'POSSIBLE_DEADLOCK' })]);
});

describe('under doOnDiscard', () => {
  const SIZE = 150_000;
  const none = () => false;

  it.each([
    ['windows that are filtered out', (s) => s.window(10).filter(none), 2000],
    ['evicted groups', (s) => s.groupBy((n) => n >> 3, { maxGroups: 2 }).filter(none), 2000],
    ['windows that are mapped away', (s) => s.window(100).map(() => 0), 66_000],
    [
      'the windows of inner streams',
      (s) => s.buffer(50).concatMap((b) => Flowable.from(b).window(10).filter(none)),
      2000,
    ],
  ])('a bounded number of items is kept for %s, and each is discarded once', async (_, split, most) => {
    const times = new Uint8Array(SIZE);
    let [kept, mostKept] = [0, 0];
    const source = Flowable.range(0, SIZE).doOnNext(() => (mostKept = Math.max(mostKept, ++kept)));
    await split(source)
      .doOnDiscard((n) => (times[n]++, kept--))
      .forEach(noop);
    expect(mostKept).toBeLessThan(most);
    expect(times.every((n) => n === 1)).toBe(true);
  });

  it('a late subscriber still gets its window', () => {
    const windows = Flowable.range(0, 20_000).window(2).toList().flattenAsFlowable(same);
    windows.concatMap(same).doOnDiscard(noop).test().assertValueCount(20_000).assertComplete();
  });
});
