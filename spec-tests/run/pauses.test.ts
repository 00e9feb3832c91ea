import fc from 'fast-check';
import { Flowable, Hooks, Single } from 'millrace';
import { afterEach, expect, it } from 'vitest';
import { slicing } from '../../src/run/slice.js';
import { MODELLED } from '../operators/chains/stages.js';
import { World } from '../operators/chains/world.js';
import { add, isOdd, noop, same, upTo } from '../operators/models.js';

// For a longer search: SEED=2 RUNS=50000 npx vitest run --project unit spec-tests/run/pauses
const SETTINGS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 300) };

const some = (n) => Flowable.range(10 * n, n % 4);
const lazily = (n) => Flowable.from(new Set(upTo(n % 4, 10 * n)));

/** Synchronous stages whose output would show any change in the order of signals. */
// prettier-ignore
const ORDER_SHOWS = {
  merge: (s, k) => Flowable.merge([s, some(k), s.take(2)]),
  flatMap: (s, k) => s.flatMap(isOdd(k) ? some : lazily, { prefetch: k }),
  flatMapHidden: (s) => s.flatMap((n) => some(n).hide()),
  switchMap: (s, k) => s.switchMap(isOdd(k) ? some : lazily),
  exhaustMap: (s) => s.exhaustMap(lazily),
  concatMapEager: (s, k) => s.concatMapEager(lazily, { concurrency: k }),
  combineLatest: (s, k) => Flowable.combineLatest([some(k + 1), s], add),
  withLatestFrom: (s) => s.withLatestFrom(some(3), add),
  latestOf: (s) => some(3).withLatestFrom(s, add),
  zip: (s, k) => s.zipWith(s.skip(1), add, { prefetch: k }),
  amb: (s) => Flowable.amb([s.filter(isOdd), some(3)]),
  takeUntil: (s) => some(3).takeUntil(s.skip(4).concatWith(Flowable.never())),
  skipUntil: (s) => some(3).skipUntil(s),
  sample: (s) => s.sample(Flowable.never(), { emitLast: true }),
  bufferWhen: (s, k) => s.bufferWhen(some(k).concatWith(Flowable.never())).map((list) => list.length),
  join: (s) => s.join(some(2), Flowable.never, Flowable.never, add),
  dropping: (s) => s.onBackpressureDrop().concatMap(lazily),
  latest: (s) => s.onBackpressureLatest().rebatchRequests(1),
  groupBy: (s, k) => s.groupBy((n) => n % 3, { prefetch: k }).flatMap((group) => group.scan(add)),
  window: (s, k) => s.window(k, { skip: 1 }).flatMap(same),
  publish: (s) => s.publish((all) => Flowable.merge([all.flatMap(lazily), all])),
  shared: (s) => s.share().to((all) => Flowable.merge([all.flatMap(lazily), all])),
  cached: (s) => s.cache().to((all) => all.zipWith(all, add)),
  replayed: (s, k) => s.replay({ size: k }).autoConnect(2).to((all) => Flowable.merge([all, all.flatMap(lazily)])),
  scan: (s, k) => s.scan(add, k),
  take: (s, k) => s.take(2 * k),
  buffer: (s, k) => s.buffer(k).concatMap(same),
  retry: (s) => s.retry(1),
  repeat: (s) => s.repeat(2),
  lift: (s) => s.lift(same),
  single: (s) => s.flatMap((n) => Single.just(n).flatMapPublisher(some)),
  pushed: (s) => s.flatMap((n) => Flowable.create((out) => (upTo(n % 3).forEach(out.onNext), out.onComplete()))),
  product: (s, k) => s.take(3).indexed().biMap(add).concatMap(() => some(k)),
};

const cases = (stages) =>
  fc.record({
    items: fc.array(fc.nat(9), { maxLength: 6 }),
    fails: fc.boolean(),
    chain: fc.array(fc.tuple(fc.constantFrom(...stages), fc.integer({ min: 1, max: 4 })), {
      minLength: 1,
      maxLength: 3,
    }),
  });

const turn = () => new Promise(setImmediate);

/** What an asynchronous consumer gets. The world's clock moves only when nothing else does. */
async function outcome(build, forced) {
  const world = new World();
  const seen = [];
  let end;
  slicing.forced = forced;
  Hooks.setDefaultScheduler(world.clock);
  Hooks.setErrorHandler(noop);
  build(world)
    .doOnNext((item) => seen.push(item))
    .ignoreElements()
    .toPromise()
    .then(
      () => (end = 'complete'),
      (error) => (end = error.name),
    );
  for (let turns = 0; end === undefined && turns < 5000; turns++, await turn()) world.clock.advanceTimeBy(5);
  return { seen, end };
}

afterEach(() => {
  slicing.forced = false;
  Hooks.reset();
});

it('a pause after every item changes no result and no order', { timeout: 0 }, async () => {
  const property = fc.asyncProperty(cases(Object.keys(ORDER_SHOWS)), async ({ items, fails, chain }) => {
    const build = (world) =>
      chain.reduce((stream, [name, k]) => ORDER_SHOWS[name](stream, k), world.eager(items, fails));
    expect(await outcome(build, true)).toEqual(await outcome(build, false));
  });
  await fc.assert(property, SETTINGS);
});

it('random chains match the array model with a pause after every item', { timeout: 0 }, async () => {
  const property = fc.asyncProperty(cases(Object.keys(MODELLED)), async ({ items, fails, chain }) => {
    const build = (world) =>
      chain.reduce((stream, [name, k]) => MODELLED[name][0](stream, k, world), world.eager(items, fails));
    const { seen, end } = await outcome(build, true);
    const outcomes = chain.reduce(
      (all, [name, k]) => all.flatMap((one) => MODELLED[name][1](one, k)),
      [{ items, failed: fails }],
    );
    expect(end).toBeDefined();
    expect(outcomes).toContainEqual({ items: seen, failed: end !== 'complete' });
  });
  await fc.assert(property, SETTINGS);
});

it('does pause when it is forced to', async () => {
  const seen = [];
  slicing.forced = true;
  const done = Flowable.range(0, 3).forEach((n) => void seen.push(n));
  expect(seen.length).toBeLessThan(2);
  await done;
  expect(seen).toEqual([0, 1, 2]);
});
