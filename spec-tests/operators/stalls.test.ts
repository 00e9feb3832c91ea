import { readFileSync } from 'node:fs';
import { Flowable, MissingBackpressureError, Schedulers } from 'millrace';
import { writeLines, writePartitioned } from 'millrace/node';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { slicing } from '../../src/run/slice.js';
import { useFolder } from '../support/files.js';
import { same, upTo } from './models.js';
import { boom, clock, flush, hooked, recorder, run, useVirtualTime } from './support.js';

const three = Flowable.range(0, 900).groupBy((n) => n % 3);
const count = (group) => group.count();
const byValue = (a, b) => a - b;

let warnings;
const warned = () => warnings.splice(0);
beforeEach(() => {
  warnings = [];
  vi.spyOn(console, 'warn').mockImplementation((text) => warnings.push(text));
});
afterEach(() => {
  vi.restoreAllMocks();
  expect(warned()).toEqual([]);
});

describe('a consumer of groups', () => {
  useVirtualTime();

  it.each([
    [1500, 0],
    [60_000, 1],
  ])('may take %d ms over each', async (ms, warningCount) => {
    const counts = [];
    const done = three.forEach((group) => {
      counts.push(group.count().toPromise());
      return Flowable.timer(ms).ignoreElements().toPromise();
    });
    for (let turn = 0; turn < 4; turn++) await (clock.advanceTimeBy(ms), flush());
    await done;
    expect(await Promise.all(counts)).toEqual([300, 300, 300]);
    expect(warned()).toHaveLength(warningCount);
  });

  it('is warned once where it waits in code that cannot be seen into, and can still be cancelled', async () => {
    const stop = new AbortController();
    const done = three.forEach((group) => group.count().toPromise({ signal: stop.signal }), { signal: stop.signal });
    clock.advanceTimeBy(1999);
    expect(warned()).toEqual([]);
    clock.advanceTimeBy(1e6);
    expect(warned()).toEqual([expect.stringMatching(/^groupBy: possible deadlock: 128 items .* Use flatMap/)]);
    stop.abort();
    await expect(done).rejects.toThrow('aborted');
  });

  it.each([
    ['behind other stages', () => three.hide().doOnSubscribe(same).concatMap(count)],
    ['of streams made of them', () => Flowable.concat(three.map(count))],
    ['that splits them again', () => three.concatMap((group) => group.window(7).concatMap(count))],
    ['with a limit', () => Flowable.merge(three.map(count), { concurrency: 2 })],
  ])('fails at once if its shape proves a deadlock: one %s', (_, stream) => {
    stream()
      .test()
      .assertError(MissingBackpressureError)
      .assertError(/^groupBy: deadlock/);
  });

  it.each([
    ['time', (group) => group.takeFor(100)],
    ['a timeout', (group) => group.timeout(100, { fallback: [] })],
    ['an item that is under way', (group) => group.delay(100).takeWhile(() => false)],
  ])('is not deadlocked if %s ends its streams', (_, cut) => {
    run(three.concatMap(cut)).assertComplete();
  });

  it.each([
    ['merge', (late) => Flowable.merge(three.map(late))],
    ['merge behind observeOn', (late) => Flowable.merge(three.observeOn(clock).map(late).delay(5))],
    [
      'concat',
      (late) =>
        Flowable.concat(
          Flowable.range(0, 900)
            .groupBy((n) => Math.floor(n / 300), { maxGroups: 1 })
            .map(late),
        ),
    ],
    ['a record', (late) => three.map((group) => ({ group })).flatMap(({ group }) => late(group))],
    ['take and observeOn', (late) => three.take(3).observeOn(clock).flatMap(late)],
  ])('may subscribe on a scheduler, through %s', (_, consume) => {
    run(consume((group) => group.subscribeOn(clock).count())).assertResult(300, 300, 300);
  });

  it('is warned if that scheduler lets fewer run than there are groups', () => {
    const two = Schedulers.limit(clock, { concurrency: 2 });
    run(Flowable.merge(three.map((group) => group.subscribeOn(two).count()))).assertValuesOnly();
    expect(warned()).toEqual([expect.stringContaining('possible deadlock')]);
  });

  it('does not hold up the source with work on the keys alone', () => {
    const read = recorder();
    const groups = Flowable.range(0, 900)
      .doOnNext(read)
      .groupBy((n) => n % 3);
    run(groups.map(({ key }) => ({ key })).flatMap(() => Flowable.never()));
    expect(read.calls).toHaveLength(900);
  });

  describe('that zips them', () => {
    // The first group gets 500 items ahead of the second.
    const uneven = Flowable.range(0, 1004).groupBy((n) => (n === 1 || n > 502 ? 1 : 0));
    const zipped = (options, prepare = same) =>
      uneven.buffer(2).concatMap((pair) => Flowable.zip(pair.map(prepare), options));

    it('fails with the cure, which works', () => {
      zipped()
        .test()
        .assertError(/^groupBy: deadlock: zip reads no more .* give zip a prefetch/);
      zipped({ prefetch: 500 }).test().assertValueCount(502).assertComplete();
    });

    it('gets the rows that there are first, however late it asks', () => {
      const subscriber = zipped().test(0);
      subscriber.requestMore(5).assertError(/deadlock: zip/);
      expect(subscriber.values).toEqual([[0, 1]]);
    });

    it('is only warned where items may be under way', () => {
      run(zipped({}, (group) => group.delay(1))).assertValuesOnly([0, 1]);
      expect(warned()).toEqual([expect.stringMatching(/possible deadlock: .* zip does not read/)]);
    });
  });
});

describe('a pause at every step changes no result of', () => {
  afterEach(() => (slicing.forced = false));

  const windows = Flowable.range(0, 30).window(5, { skip: 2 });

  it.each([
    [
      'windows that are taken and zipped',
      windows
        .take(2)
        .buffer(2)
        .flatMap((pair) => Flowable.zip(pair.map((window) => window.take(2)))),
    ],
    [
      'windows that are read in another run',
      Flowable.range(0, 30)
        .window(7)
        .exhaustMap((window) => window.share()),
    ],
  ])('%s', async (_, stream) => {
    const { values } = stream.test().assertComplete();
    slicing.forced = true;
    expect(await stream.toList().toPromise()).toEqual(values);
  });
});

describe('doOnDiscard gets, once each,', () => {
  useVirtualTime();

  const numbers = Flowable.range(0, 10);
  const never = () => Flowable.never();

  function discardsOf(stream, demand = Infinity) {
    const discard = recorder();
    run(stream.doOnDiscard(discard), demand).cancel();
    return discard.calls.sort(byValue);
  }

  it.each([
    ['the gaps between windows', numbers.window(2, { skip: 5 }).flatMap(same), [2, 3, 4, 7, 8, 9]],
    ['the items of overlapping windows', numbers.window(3, { skip: 1 }).map(() => 0), upTo(10)],
    [
      'no item that one of its windows has passed on',
      numbers.window(3, { skip: 2 }).flatMap((window, at) => (at === 1 ? window : [])),
      [0, 1, 5, 6, 7, 8, 9],
    ],
    ['the items of groups that are never subscribed', numbers.groupBy((n) => n % 2).map(() => 0), upTo(10)],
    [
      'those behind a shared stream',
      numbers
        .groupBy(same)
        .map(() => 0)
        .share(),
      upTo(10),
    ],
    [
      'the items that no group of groupJoin reads',
      Flowable.just(0, 1).groupJoin(numbers, never, never, same),
      upTo(10),
    ],
  ])('%s', (_, stream, discarded) => {
    expect(discardsOf(stream)).toEqual(discarded);
  });

  it('the items of groups that were not yet emitted, and not the groups', () => {
    expect(discardsOf(numbers.concatWith(never()).groupBy(same), 0)).toEqual(upTo(10));
    expect(discardsOf(numbers.groupBy(same).observeOn(clock), 0)).toEqual(upTo(10));
  });
});

describe('one error that ends 200 groups', () => {
  useVirtualTime();

  it.each([
    ['flatMap', (group) => group],
    ['observeOn', (group) => group.observeOn(clock)],
    ['delay', (group) => group.delay(5)],
  ])('is reported once, through %s', (_, consume) => {
    const groups = Flowable.range(0, 200).concatWith(Flowable.error(boom).delay(1)).groupBy(same);
    expect([...run(groups.flatMap(consume)).errors, ...hooked()]).toEqual([boom]);
  });
});

describe('the advice for a file for each key', () => {
  const folder = useFolder();

  const keyOf = (line) => `${Math.floor(line / 150) % 3}`;
  const lines = upTo(900).map(String);
  const source = Flowable.from(lines);
  const write = (grouping, writing, concurrency) =>
    source
      .groupBy(keyOf, grouping)
      .flatMapCompletable((group) => writeLines(folder.path(group.key), group, writing), { concurrency })
      .toPromise();

  it('is given', async () => {
    await expect(write({}, {}, 2)).rejects.toThrow(/without a limit.*writePartitioned.*maxGroups: 2.*append: true/);
  });

  it.each([
    ['no limit', () => write({}, {}, undefined)],
    ['writePartitioned', () => writePartitioned(folder.path('.'), source, keyOf, writeLines).toPromise()],
    ['maxGroups and append', () => write({ maxGroups: 2 }, { append: true }, 2)],
  ])('loses no line with %s', async (_, follow) => {
    await follow();
    for (const key of '012') {
      const expected = lines.filter((line) => keyOf(line) === key);
      expect(readFileSync(folder.path(key), 'utf8')).toBe(`${expected.join('\n')}\n`);
    }
  });

  it('gives a warning to whoever follows only half of it', async () => {
    await write({ maxGroups: 2 }, {}, 2);
    expect(warned()).toEqual([expect.stringMatching(/has replaced .* append: true/)]);
  });
});
