import { EventEmitter, getEventListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import {
  Completable,
  Flowable,
  Hooks,
  MulticastProcessor,
  Schedulers,
  Single,
  TimeoutError,
  UnicastProcessor,
} from 'millrace';
import { Subject } from 'rxjs';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { slicing } from '../../src/run/slice.js';
import { MODELLED, UNMODELLED } from '../operators/chains/stages.js';
import { World } from '../operators/chains/world.js';
import { noop, same, upTo } from '../operators/models.js';
import { bang, boom, flush, recorder, throwing } from '../operators/support.js';

let log, hooked;
beforeEach(() => {
  [log, hooked] = [[], []];
  Hooks.setErrorHandler(({ cause }) => hooked.push(cause));
});
afterEach(() => {
  slicing.forced = false;
  vi.useRealTimers();
  Hooks.reset();
  expect(hooked).toEqual([]);
});

const open = Flowable.range(0).concatWith(Flowable.never());
const withDb = (stream) =>
  Flowable.using(
    noop,
    () => stream,
    () => flush().then(() => log.push('close')),
  );
const aborted = (signal) => new Promise((resolve) => signal.addEventListener('abort', resolve));
const rollBack = () => sleep(5).then(() => void log.push('rollback'));
const call = (_, { signal }) => aborted(signal).then(rollBack);
const hang = () => new Promise(noop);

/** Aborts a run after a turn, and gives the log once it has settled. The grace is long, so that no test races it. */
async function abort(start, grace = 30_000) {
  const stop = new AbortController();
  const done = start({ signal: stop.signal, grace }).catch(noop);
  await flush();
  stop.abort();
  await done;
  return [...log];
}

describe('a call that has taken its signal', () => {
  const single = () => Single.fromCallable((context) => call(0, context));

  it.each([
    ['mapAsync inside', () => withDb(open.mapAsync(call))],
    ['mapAsync below', () => withDb(open).mapAsync(call)],
    ['unordered mapAsync', () => withDb(open).mapAsync(call, { ordered: false })],
    ['mapAsync with rejects', () => withDb(open.mapAsync(call, { rejects: same }))],
    [
      'mapAsync of pairs',
      () =>
        withDb(open)
          .indexed()
          .mapAsync2((_a, _b, context) => call(0, context))
          .firsts(),
    ],
    ['fromCallable', () => withDb(single())],
    ['an inner stream below', () => withDb(open).concatMap(single)],
    ['paginate', () => withDb(Flowable.paginate(call))],
    ['a shared stream', () => withDb(open.mapAsync(call)).share()],
    ['below a shared stream', () => withDb(open).share().mapAsync(call)],
  ])('ends before the release, and that before the promise: %s', async (_, build) => {
    expect(await abort((options) => build().forEach(noop, options))).toEqual(['rollback', 'close']);
  });

  it.each([
    ['inside', (apply) => withDb(apply(open))],
    ['below', (apply) => apply(withDb(open))],
  ])('does so when another fails, %s the resource', async (_, place) => {
    for (const ordered of [true, false]) {
      const failing = (n, context) => (n === 0 ? flush().then(throwing(boom)) : call(n, context));
      const stream = place((source) => source.mapAsync(failing, { concurrency: 2, ordered }));
      await expect(stream.forEach(noop, { grace: 30_000 })).rejects.toBe(boom);
      expect(log.splice(0)).toEqual(['rollback', 'close']);
    }
  });

  it('is left when the grace is over, while one that ignores its signal is left at once', async () => {
    const stuck = (_, { signal }) => hang(signal);
    expect(await abort((options) => withDb(open.mapAsync(stuck)).forEach(noop, options), 1)).toEqual(['close']);
    log = [];
    expect(await abort((options) => withDb(open.mapAsync(hang)).forEach(noop, options), Infinity)).toEqual(['close']);
  });

  it('may itself be a run that releases something', async () => {
    const inner = Flowable.using(
      noop,
      () => open.mapAsync(call),
      () => void log.push('inner'),
    );
    const nested = (_, { signal }) => inner.forEach(noop, { signal, grace: 30_000 });
    const steps = await abort(
      (options) => withDb(open.mapAsync(nested, { concurrency: 2 })).forEach(noop, options),
      Infinity,
    );
    expect([steps.length, steps[0], ...steps.slice(3)]).toEqual([5, 'rollback', 'inner', 'close']);
  });

  it('does not hold up the release after a dispose', () => {
    const release = recorder();
    Flowable.using(noop, () => open.mapAsync((_, { signal }) => hang(signal)), release)
      .subscribe()
      .dispose();
    expect(release.calls).toHaveLength(1);
  });
});

describe('a callback of forEach', () => {
  it('ends before the release', async () => {
    const slow = (_, signal) => aborted(signal).then(rollBack);
    const run = (options) => withDb(open).forEach((n) => slow(n, options.signal), options);
    expect(await abort(run)).toEqual(['rollback', 'close']);
  });

  it('does so if it is itself what aborts', async () => {
    const stop = new AbortController();
    const done = withDb(open).forEach(() => (stop.abort(), rollBack()), { signal: stop.signal, grace: 30_000 });
    await done.catch(noop);
    expect(log).toEqual(['rollback', 'close']);
  });

  it('is left when the grace is over', async () => {
    expect(await abort((options) => withDb(open).forEach(hang, options), 1)).toEqual(['close']);
  });
});

it('a source that is in a step gets the same grace', async () => {
  async function* slow() {
    try {
      yield await sleep(150);
    } finally {
      log.push('finally');
    }
  }
  expect(await abort((options) => withDb(slow()).forEach(noop, options))).toEqual(['finally', 'close']);
});

describe('a release', () => {
  const taking = (ms, stream) =>
    Flowable.using(
      noop,
      () => stream,
      () => new Promise((resolve) => setTimeout(resolve, ms)).then(() => log.push('released')),
    );

  it('is waited for without a limit at a normal end', async () => {
    vi.useFakeTimers();
    const done = taking(11_000, [1]).forEach(noop);
    await vi.advanceTimersByTimeAsync(11_000);
    await done;
    expect(log).toEqual(['released']);
  });

  it.each([
    ['an error', Flowable.error(boom), noop],
    ['an abort that comes while it is under way', [1], (stop) => stop.abort(boom)],
  ])('is left 10 s after %s', async (_, stream, then) => {
    vi.useFakeTimers();
    const stop = new AbortController();
    const done = taking(1e6, stream).forEach(noop, { signal: stop.signal }).catch(same);
    then(stop);
    await vi.advanceTimersByTimeAsync(10_000);
    expect(await done).toBe(boom);
    expect(hooked.splice(0)).toEqual([expect.any(TimeoutError)]);
  });

  it("ends before timeout's fallback begins, and fails the stream in its place", async () => {
    const fallback = Flowable.fromCallable(() => log.push('fallback'));
    await withDb(Flowable.never()).timeout(1, { fallback }).forEach(noop);
    const failing = Flowable.using(noop, Flowable.never, () => Promise.reject(bang));
    await expect(failing.timeout(1, { fallback }).forEach(noop)).rejects.toBe(bang);
    expect(log).toEqual(['close', 'fallback']);
  });

  it('that fails beside many others is in one flat AggregateError', async () => {
    const failing = (stream) => Flowable.using(noop, stream, () => Promise.reject(new Error()));
    const many = Flowable.merge([...upTo(3000).map(() => failing(Flowable.never)), Flowable.error(boom)]);
    const { errors } = await failing(() => many)
      .forEach(noop)
      .catch(same);
    expect([errors.length, errors[0], errors.some((error) => error.errors)]).toEqual([3002, boom, false]);
  });
});

it('in random chains, nothing is running when the promise settles', { timeout: 0 }, async () => {
  // Their cancels wait for a clock, or for nobody.
  const names = Object.keys({ ...MODELLED, ...UNMODELLED }).filter((name) => !/unsubscribeOn/.test(name));
  const stage = fc.tuple(
    fc.constantFrom(...names, ...Array(12).fill(['call', 'resource']).flat()),
    fc.integer({ min: 1, max: 4 }),
  );
  const cases = fc.record({
    items: fc.array(fc.nat(9), { maxLength: 8 }),
    fails: fc.boolean(),
    pauses: fc.boolean(),
    chain: fc.array(stage, { minLength: 1, maxLength: 4 }),
    turns: fc.nat(12),
  });
  const property = fc.asyncProperty(cases, async ({ items, fails, pauses, chain, turns }) => {
    const world = new World();
    // It hides that it is virtual, since a run would not wait for anything then.
    const clock = { now: () => world.clock.now(), schedule: (task, delay) => world.clock.schedule(task, delay) };
    const seen = Object.create(world, { clock: { value: clock } });
    let running = 0;
    const work = async (result) => (running++, await flush(), await flush(), running--, result);
    const resource = (stream) =>
      Flowable.using(
        () => running++,
        () => stream,
        () => work().then(() => running--),
      );
    const stages = {
      ...MODELLED,
      ...UNMODELLED,
      call: [(s, k) => s.mapAsync((n, { signal }) => work(n, signal), { concurrency: k, ordered: k > 2 })],
      resource: [resource],
    };
    Hooks.setDefaultScheduler(clock);
    Hooks.setErrorHandler(noop);
    slicing.forced = pauses;

    const stop = new AbortController();
    let atEnd;
    chain
      .reduce((stream, [name, k]) => stages[name][0](stream, k, seen), resource(world.eager(items, fails)))
      .forEach(work, { signal: stop.signal, grace: 30_000 })
      .catch(noop)
      .then(() => (atEnd = running));
    for (let turn = 0; atEnd === undefined && turn < 500; turn++, await flush()) {
      if (turn === turns) stop.abort();
      world.clock.advanceTimeBy(1);
    }
    expect(atEnd).toBe(0);
  });
  // For a longer search: SEED=2 RUNS=50000 npx vitest run --project unit spec-tests/run/settling
  await fc.assert(property, { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 600) });
});

describe('an event that is emitted right after subscribing', () => {
  function spin(ms) {
    for (const until = performance.now() + ms; performance.now() < until;);
  }
  const busy = (ms) => Flowable.range(0, ms).doOnNext(() => spin(1));
  const work = (ms = 20) => busy(ms).ignoreElements();

  it.each([
    ['andThen', (events) => work(150).andThen(events())],
    ['andThen, behind other stages', (events) => work(150).andThen(events().map(same).hide())],
    ['concatWith', (events) => busy(20).skip(20).concatWith(events())],
    ['defer', (events) => work().andThen(Flowable.defer(events))],
    ['a callback', (events) => busy(20).count().flatMapPublisher(events)],
    ['flatMap', (events) => busy(20).skip(19).flatMap(events)],
    ['merge', (events) => Flowable.merge([work(), events()])],
    ['combineLatest', (events) => Flowable.combineLatest([busy(20).count(), events()], (_, event) => event)],
    ['switchIfEmpty', (events) => work().toFlowable().switchIfEmpty(events())],
    ['share', (events) => work().andThen(events()).share()],
    ['delaySubscription', (events) => events().delaySubscription(busy(20).count())],
    ['onErrorResumeWith', (events) => work().andThen(Flowable.error(boom)).onErrorResumeWith(events())],
    ['onErrorResumeNext', (events) => work().andThen(Flowable.error(boom)).onErrorResumeNext(events)],
  ])('is not lost in a pause before %s', async (_, build) => {
    const emitter = new EventEmitter();
    const first = build(() => Flowable.fromEvent(emitter, 'x'))
      .firstOrError()
      .toPromise();
    emitter.emit('x', 'early');
    setTimeout(() => emitter.emit('x', 'late'), 300).unref();
    expect(await first).toBe('early');
  });

  it('is not lost to an Observable either', async () => {
    const subject = new Subject();
    const first = work().andThen(Flowable.from(subject)).toList().toPromise();
    subject.next('early');
    subject.complete();
    expect(await first).toEqual(['early']);
  });

  it('does not keep a run with only cold streams ahead from pausing', async () => {
    let made = 0;
    const done = busy(40)
      .doOnNext(() => made++)
      .concatWith([1])
      .count()
      .toPromise();
    expect(made).toBeLessThan(40);
    expect(await done).toBe(41);
  });
});

it('runs that start together wait for a later turn, once a few have used up their slices', async () => {
  const stop = new AbortController();
  const counts = upTo(20).fill(0);
  const runs = counts.map((_, at) => Flowable.range(0).forEach(() => void counts[at]++, { signal: stop.signal }));
  expect(Math.max(...counts.slice(5))).toBeLessThan(3);
  expect(getEventListeners(stop.signal, 'abort')).toHaveLength(1);
  await vi.waitUntil(() => counts.every((count) => count > 3), { timeout: 30_000 });
  stop.abort();
  await Promise.allSettled(runs);
  expect(getEventListeners(stop.signal, 'abort')).toEqual([]);
});

it('unsubscribeOn gives the thread back from an endless synchronous source', () => {
  const seen = recorder();
  Flowable.range(0)
    .unsubscribeOn(Schedulers.macrotask)
    .takeWhile((n) => n < 3)
    .subscribe(seen);
  expect(seen.calls).toEqual([0, 1, 2]);
});

describe('a promise that outlives its runs', () => {
  it('keeps none of them alive, and still ends those that are left', async () => {
    let resolve;
    const shutdown = new Promise((given) => (resolve = given));
    const then = vi.spyOn(shutdown, 'then');
    const references = [];
    for (let run = 0; run < 100; run++) {
      const item = {};
      references.push(new WeakRef(item));
      await Flowable.just(item).takeUntil(shutdown).forEach(noop);
    }
    await flush();
    gc();
    expect(references.filter((reference) => reference.deref()).length).toBeLessThan(2);
    expect(then.mock.calls.length).toBeLessThan(3);
    const left = [1, 2].map(() => Flowable.never().takeUntil(shutdown).count().toPromise());
    resolve();
    expect(await Promise.all(left)).toEqual([0, 0]);
    expect(await Single.from(shutdown).toPromise()).toBeUndefined();
  });

  it('reports a rejection that nobody is left for, once', async () => {
    const late = sleep(5).then(throwing(boom));
    for (let run = 0; run < 3; run++) Flowable.from(late).test().cancel();
    await late.catch(flush);
    expect(hooked.splice(0)).toEqual([boom]);
  });
});

it.each(['concatWith', 'startWith', 'mergeWith'])('a long chain of %s gives what a short one would', (method) => {
  const chain = upTo(3000).reduce((stream, n) => stream[method]([n]), Flowable.empty());
  chain.test().assertResult(...(method === 'startWith' ? upTo(3000).reverse() : upTo(3000)));
});

it("a subscriber that leaves at once takes no more of a MulticastProcessor's queue than it wanted", () => {
  const processor = new MulticastProcessor();
  upTo(4).forEach((n) => processor.onNext(n));
  processor.take(1).test().assertResult(0);
  processor.test().assertValuesOnly(1, 2, 3);
});

describe('doOnDiscard gets', () => {
  const failing = Flowable.range(0, 3).concatWith(Flowable.error(boom));

  it.each([
    ["the members of collect's array", failing.collect(Array, (list, n) => list.push(n)), [0, 1, 2]],
    [
      "the values of collect's map",
      failing.collect(
        () => new Map(),
        (map, n) => map.set(-n, n),
      ),
      [0, 1, 2],
    ],
    [
      'any other container',
      failing.collect(
        () => ({ n: 0 }),
        (box, n) => (box.n += n),
      ),
      [{ n: 3 }],
    ],
    ['the item that decides any', failing.any((n) => n === 1), [0, 1]],
    ['the item that decides all', failing.all((n) => n === 0), [0, 1]],
    ['the item that decides contains', failing.contains(0), [0]],
    ['the item that decides isEmpty', failing.isEmpty(), [0]],
  ])('%s', (_, stream, discarded) => {
    const discard = recorder();
    stream.doOnDiscard(discard).test();
    expect(discard.calls).toEqual(discarded);
  });

  it("a UnicastProcessor's queue, before the promise settles", async () => {
    const processor = new UnicastProcessor();
    upTo(4).forEach((n) => processor.onNext(n));
    const discard = (n) => flush().then(() => log.push(n));
    await Completable.from(processor.take(1).doOnDiscard(discard)).toPromise();
    expect(log).toEqual([1, 2, 3]);
  });
});
