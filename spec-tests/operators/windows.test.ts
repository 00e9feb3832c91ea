import { Completable, Flowable } from 'millrace';
import { TestPublisher } from 'millrace/testing';
import { describe, expect, it } from 'vitest';
import { chunks, same, upTo } from './models.js';
import { boom, clock, flush, hooked, recorder, run, useVirtualTime } from './support.js';

useVirtualTime();

const never = () => Flowable.never();
const lists = (streams) => streams.flatMap((stream) => stream.toList());
const slowly = (window) => window.toList().delay(500);

describe('a window or group that is subscribed late', () => {
  const source = Flowable.range(0, 2000);

  it.each([
    ['waits in concatMap', (windows) => windows.concatMap(slowly)],
    ['waits in concatMap with a prefetch', (windows) => windows.concatMap(slowly, { prefetch: 4 })],
    ['waits in observeOn', (windows) => windows.observeOn(clock).concatMap(slowly)],
    ['waits in zip', (windows) => windows.zipWith(Flowable.interval(10), same).concatMap(slowly)],
    ['waits in a list', (windows) => windows.toList().flattenAsFlowable(same).concatMap(slowly)],
  ])('has all its items if it %s', (_, consume) => {
    run(consume(source.window(200))).assertResult(...chunks(upTo(2000), 200));
  });

  it.each([
    ['windowTime', () => source.rateLimit(300, 100).windowTime(100)],
    ['windowWhen', () => source.rateLimit(300, 100).windowWhen(Flowable.interval(100))],
  ])('has all its items behind %s and a slow concatMap', (_, windows) => {
    expect(
      run(windows().concatMap(slowly, { prefetch: 4 }))
        .assertComplete()
        .values.flat(),
    ).toEqual(upTo(2000));
  });

  it('holds up the source while the stream made for it is still opening', () => {
    const read = recorder();
    const groups = source.doOnNext(read).groupBy((n) => n % 2);
    const counts = groups.flatMap((group) => Completable.timer(5000).andThen(group.count())).test();
    clock.advanceTimeBy(4999);
    expect(read.calls).toHaveLength(128);
    clock.advanceTimeBy(1);
    counts.assertResult(1000, 1000);
  });

  it('holds up the source while the async call made for it is still opening, and no longer', async () => {
    const count = async (group) => (await flush(), group.key ? group.count().toPromise() : 0);
    const counts = source.groupBy((n) => n % 2).mapAsync(count, { concurrency: 2 });
    expect(await counts.toList().toPromise()).toEqual([0, 1000]);
  });

  it('does not hold up the source once that stream has ended without it', () => {
    const groups = source.groupBy((n) => n % 2);
    run(groups.flatMap((group) => (group.key ? group.count() : Completable.timer(10)))).assertResult(1000);
  });

  it('loses its items to onDrop if it is passed over and has no greatest size, and says so', () => {
    const onDrop = recorder();
    const [group] = source
      .groupBy(() => 0, { onDrop })
      .test()
      .assertComplete().values;
    expect(onDrop.calls).toEqual(upTo(2000));
    group.test().assertFailure(/groupBy: .*subscribed too late.*as flatMap does/);
  });
});

describe('windows', () => {
  it('take one subscriber each', () => {
    const [window] = Flowable.just(1).window(2).test().values;
    window.test().assertResult(1);
    window.test().assertFailure('only one subscriber');
  });

  it('keep the source going for an open window after the stream of them is cancelled', () => {
    const source = new TestPublisher();
    const first = lists(Flowable.from(source).window(3).take(1)).test();
    source.next(1, 2, 3);
    first.assertResult([1, 2, 3]);
    expect(source.cancellations).toBe(1);
  });

  it('report an error once that goes to the windows and to the stream of them', () => {
    const failing = Flowable.just(0, 0, 0).concatWith(Flowable.error(boom));
    const sums = failing.window(3, { skip: 2 }).concatMap((window) => window.sum());
    sums.test(0).requestMore(1).requestMore(1).assertFailure(boom, 0);
    expect(hooked()).toEqual([]);
  });
});

describe.each([
  ['bufferToggle', (source, ...toggle) => source.bufferToggle(...toggle)],
  ['windowToggle', (source, ...toggle) => lists(source.windowToggle(...toggle))],
])('%s', (_, toggle) => {
  const ticks = Flowable.interval(10).take(10);

  it('overlaps, leaves gaps, and skips a batch without items', () => {
    const openings = Flowable.just([5, 30], [15, 30], [52, 5], [75, 20]).delay(([at]) => Flowable.timer(at));
    run(toggle(ticks, openings, ([, length]) => Flowable.timer(length))).assertResult([0, 1, 2], [1, 2, 3], [7, 8]);
  });

  it('ends the open batches with the source', () => {
    run(toggle(ticks, Flowable.timer(75), never)).assertResult([7, 8, 9]);
  });

  it('fails with a closing stream', () => {
    run(toggle(ticks, Flowable.timer(15), () => Flowable.error(boom).delay(20))).assertFailure(boom);
  });
});

it('windowToggle waits for a window that time will close, however much the others hold', () => {
  const windows = Flowable.interval(1)
    .take(1000)
    .windowToggle(Flowable.interval(100), () => Flowable.timer(500));
  run(windows.concatMap((window) => window.lastElement()).lastOrError()).assertResult(999);
});

describe('groupBy', () => {
  const byLetter = (items, options) => lists(Flowable.from(items).groupBy((text) => text[0], options));

  it('completes the group that has gone longest without an item, past maxGroups', () => {
    const groups = byLetter(['a1', 'b1', 'a2', 'c1', 'b2'], { maxGroups: 2 });
    groups.test().assertResult(['b1'], ['a1', 'a2'], ['c1'], ['b2']);
  });

  it('completes a group that has been idle for maxIdle, and opens a new one for its key', () => {
    const source = new TestPublisher();
    const groups = byLetter(source, { maxIdle: 100 }).test();
    source.next('a1', 'b1');
    clock.advanceTimeTo(60);
    source.next('a2');
    clock.advanceTimeTo(159);
    groups.assertValuesOnly(['b1']);
    clock.advanceTimeTo(160);
    source.next('a3').complete();
    groups.assertResult(['b1'], ['a1', 'a2'], ['a3']);
  });

  it('is not deadlocked under concatMap if groups expire', () => {
    const groups = Flowable.range(0, 2000).groupBy((n) => n % 3, { maxIdle: 50 });
    run(groups.concatMap(same).sorted()).assertResult(...upTo(2000));
  });

  it('opens a new group for a key whose group was cancelled', () => {
    const groups = Flowable.range(0, 6).groupBy((n) => n % 2);
    lists(groups.map((group) => group.take(2)))
      .test()
      .assertResult([0, 2], [1, 3], [4], [5]);
  });

  it('slows the source to its slowest group', () => {
    const read = recorder();
    const groups = Flowable.range(0)
      .doOnNext(read)
      .groupBy((n) => n % 2, { prefetch: 8 });
    groups.flatMap(same, { prefetch: 1 }).test(0).cancel();
    expect(read.calls).toHaveLength(10);
  });

  it('reads no further while its consumer is cancelling the groups one by one', () => {
    const read = recorder();
    const subscriber = Flowable.range(0, 100_000).doOnNext(read).groupBy(same).flatMap(same).test(5);
    const before = read.calls.length;
    subscriber.cancel();
    expect(read.calls.length).toBe(before);
  });

  it('goes on for the groups that are left after a cancel', () => {
    const subscribers = [];
    const groups = Flowable.range(0, 1000).groupBy((n) => n % 2);
    groups.subscribe((group) => subscribers.push(group.test(0))).dispose();
    const [evens, odds] = subscribers;
    odds.requestMore(Infinity);
    evens.cancel();
    clock.advanceTimeBy(0);
    odds.assertValueCount(500).assertComplete();
  });
});

describe('groupJoin', () => {
  const withLists = (left, right, leftLife, rightLife) =>
    left.groupJoin(right, leftLife, rightLife, (item, others) => others.toList().map((list) => [item, list]));
  const lasting = (ms) => () => Flowable.timer(ms);

  it('gives each item those of the other side that live at the same time', () => {
    const [left, right] = [Flowable.interval(100).take(2), Flowable.interval(30).take(9)];
    run(withLists(left, right, lasting(55), lasting(15)).flatMap(same)).assertResult([0, [2, 3, 4]], [1, [6, 7]]);
  });

  it('cancels both sides when nobody is left', () => {
    const [left, right] = [new TestPublisher(), new TestPublisher()];
    const first = Flowable.from(left).groupJoin(right, never, never, same).take(1).test();
    left.next(1);
    first.assertResult(1);
    expect([left.cancellations, right.cancellations]).toEqual([1, 1]);
  });

  it('ends a group that outlasts the stream of them with the other side', () => {
    const first = withLists(Flowable.interval(1), Flowable.interval(10).take(2), never, never).take(1);
    run(first.flatMap(same)).assertResult([0, [0, 1]]);
  });
});

describe('a window or group that was taken before the stream of them was cancelled', () => {
  const countLater = (branch) => branch.delaySubscription(10).count();

  it('waits for the stream that was made of it', () => {
    const numbers = Flowable.range(0, 900);
    const groups = numbers.groupBy((n) => n % 3);
    run(groups.take(2).flatMap(countLater)).assertResult(300, 300);
    run(numbers.window(500).take(1).concatMap(countLater)).assertResult(500);
  });

  it.each([
    ['flatMap', (groups) => groups.flatMap(never)],
    ['mapAsync', (groups) => groups.mapAsync(() => new Promise(() => {}))],
  ])('lets go of the source when %s is cancelled too', (_, consume) => {
    const source = new TestPublisher();
    const subscriber = consume(Flowable.from(source).groupBy(same).take(1)).test();
    source.next(1);
    expect(source.cancellations).toBe(0);
    subscriber.cancel();
    expect(source.cancellations).toBe(1);
  });
});
