import { AsyncLocalStorage } from 'node:async_hooks';
import { Completable, Flowable, PublishProcessor, Schedulers, Single, TimeoutError, UnicastProcessor } from 'millrace';
import { TestScheduler } from 'millrace/testing';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { slicing } from '../../src/run/slice.js';
import { noop, same, upTo } from '../operators/models.js';
import { flush } from '../operators/support.js';

afterEach(() => {
  slicing.forced = false;
  vi.useRealTimers();
});

const endless = Flowable.range(0);

// prettier-ignore
const SPINNING = {
  mapAsync: () => endless.mapAsync(async (n) => n),
  retry: () => Single.fromCallable(() => Promise.reject(new Error())).retry(),
  'a generator': () => Flowable.from((async function* () { for (;;) yield 0; })()),
  'the microtask scheduler': () => endless.observeOn(Schedulers.microtask),
};

// prettier-ignore
const ENDLESS = {
  ...SPINNING,
  map: () => endless.map(same),
  'an inner stream': () => Flowable.just(1).flatMap(() => endless),
  'repeat with no items': () => Completable.complete().repeat(),
  'steps with no items': () => Flowable.generate(noop, noop),
  'empty pages': () => Flowable.paginate(async () => ({ items: [], next: 1 })),
  waitForDemand: () => Flowable.create(async (out) => { while (await out.waitForDemand()) out.onNext(0); }),
  recursion: function poll() {
 return Single.fromCallable(async () => 0).flatMap(poll); },
  'a timer on microtasks': () => Flowable.interval(0, { scheduler: Schedulers.microtask }),
  share: () => endless.share(),
  lift: () => endless.lift(same),
};

describe('a timer ends', () => {
  it.each(Object.keys(ENDLESS))('an awaited run of %s', async (name) => {
    const done = Completable.from(ENDLESS[name]()).toPromise({ signal: AbortSignal.timeout(5) });
    await expect(done).rejects.toMatchObject({ name: 'TimeoutError' });
  });

  it.each(Object.keys(SPINNING))('any run that spins on %s', async (name) => {
    const stream = Completable.from(SPINNING[name]()).timeout(5);
    expect(await new Promise((onError) => stream.subscribe({ onError }))).toBeInstanceOf(TimeoutError);
  });

  it('a loop', async () => {
    let stop = false;
    setTimeout(() => (stop = true));
    for await (const n of endless) if (stop && n >= 0) break;
    expect(await endless.sample(1).take(2).count().toPromise()).toBe(2);
  });
});

describe('a pause', () => {
  it('never comes to a synchronous subscriber, or in virtual time', async () => {
    Flowable.range(0, 3e6).count().test().assertResult(3e6);
    const scheduler = new TestScheduler();
    const ticks = Flowable.interval(1, { scheduler })
      .flatMap(() => Flowable.range(0, 1e5))
      .take(3e6);
    const count = ticks.count().toPromise();
    scheduler.advanceTimeBy(30);
    expect(await count).toBe(3e6);
  });

  it.each([() => new PublishProcessor(), () => new UnicastProcessor()])('causes no overflow', async (create) => {
    slicing.forced = true;
    const processor = create();
    const count = processor
      .concatMap((n) => new Set([n, 'more']))
      .count()
      .toPromise();
    await flush();
    await flush();
    upTo(3000).forEach((n) => processor.onNext(n));
    processor.onComplete();
    slicing.forced = false;
    expect(await count).toBe(6000);
  });

  it('does not hide from a new run what its subscriber does next', async () => {
    slicing.forced = true;
    const processor = new PublishProcessor();
    const count = processor.startWith(Flowable.range(0, 9)).count().toPromise();
    processor.onNext(9);
    processor.onComplete();
    expect(await count).toBe(10);
  });

  it('is no silence of the source', async () => {
    function slow(n) {
      for (const until = performance.now() + 0.2; performance.now() < until;);
      return n;
    }
    expect(await Flowable.range(0, 150).map(slow).debounce(1).toList().toPromise()).toEqual([149]);
  });

  it('lets nobody into the middle of a shared stretch', async () => {
    slicing.forced = true;
    const count = Flowable.range(0, 9).share().count();
    expect(await Promise.all([count.toPromise(), count.toPromise()])).toEqual([9, 9]);
  });
});

it('delay stops reading at its capacity', () => {
  const scheduler = new TestScheduler();
  let read = 0;
  const subscriber = endless
    .doOnNext(() => read++)
    .delay(1, { scheduler })
    .takeWhile((n) => n < 3)
    .test();
  expect(read).toBe(65_536);
  scheduler.advanceTimeBy(1);
  subscriber.assertResult(0, 1, 2);
  const few = Flowable.range(0, 5).delay(1, { scheduler, capacity: 2 }).test();
  scheduler.advanceTimeBy(2);
  few.assertValuesOnly(0, 1, 2, 3);
});

it('a replay that everybody has left stops reading a synchronous source, and keeps up with a hot one', () => {
  endless
    .replay({ size: 1 })
    .autoConnect()
    .takeWhile((n) => n < 3)
    .test()
    .assertResult(0, 1, 2);
  const processor = new PublishProcessor();
  const latest = processor.replay({ size: 1 }).autoConnect();
  latest.test().cancel();
  upTo(5000).forEach((n) => processor.onNext(n));
  latest.test().assertValuesOnly(4999);
});

it('the default scheduler goes on after fake timers were removed under a task', async () => {
  vi.useFakeTimers();
  Schedulers.macrotask.schedule(noop);
  vi.useRealTimers();
  await expect(new Promise((resolve) => Schedulers.macrotask.schedule(() => resolve(1)))).resolves.toBe(1);
});

describe('async context', () => {
  const store = new AsyncLocalStorage();
  const limited = Schedulers.limit(Schedulers.macrotask, { concurrency: 1 });
  const shared = Flowable.timer(1).share();

  it.each([
    ['macrotask', Flowable.just(1).observeOn(Schedulers.macrotask)],
    ['a limited scheduler', Flowable.just(1).subscribeOn(limited)],
    ['a zero delay', Flowable.just(1).delay(0)],
    ['share', shared],
  ])("is each subscriber's own through %s", async (_, stream) => {
    const seen = [];
    await Promise.all(
      ['A', 'B'].map((id) => store.run(id, () => stream.forEach(() => void seen.push(id + store.getStore())))),
    );
    expect(seen).toEqual(['AA', 'BB']);
  });

  it("is the pusher's behind a processor, up to the next scheduler", async () => {
    const processor = new PublishProcessor();
    const seen = [];
    const note = () => void seen.push(store.getStore());
    const done = store.run('subscriber', () => processor.doOnNext(note).delay(0).take(1).forEach(note));
    store.run('pusher', () => processor.onNext(1));
    await done;
    expect(seen).toEqual(['pusher', 'subscriber']);
  });
});
