import fc from 'fast-check';
import { Flowable, PublishProcessor } from 'millrace';
import { describe, expect, it } from 'vitest';
import { same } from './models.js';
import { boom, clock, flush, recorder, run, timesOf, useVirtualTime } from './support.js';

useVirtualTime();

const upTo = (maxWeight) => ({ weigh: same, maxWeight });
const sum = (weights) => weights.reduce((a, b) => a + b, 0);
const weights = fc.array(fc.integer({ min: 0, max: 14 }), { maxLength: 20 });

const WEIGHING = {
  buffer: (source, options) => source.buffer(9, options),
  bufferTime: (source, options) => source.bufferTime(9, options),
  mapAsync: (source, options) => source.mapAsync(same, options),
  onBackpressureBuffer: (source, options) => source.onBackpressureBuffer(options),
  rateLimit: (source, { weigh }) => source.rateLimit(9, 9, { weigh }),
};

describe('a limit by weight', () => {
  it.each(Object.keys(WEIGHING))('%s fails for a bad weight, and discards the item', async (name) => {
    for (const bad of [NaN, -1, Infinity, '1', undefined, 1n, Promise.resolve(1)]) {
      const discard = recorder();
      const weighed = WEIGHING[name](Flowable.just('item'), { weigh: () => bad, maxWeight: 9 });
      run(weighed.doOnDiscard(discard)).assertError(`${name}: the weig`);
      expect(discard.calls).toEqual(['item']);
    }
  });

  it.each(Object.keys(WEIGHING).slice(0, -1))('%s refuses one of the two options alone', (name) => {
    expect(() => WEIGHING[name](Flowable.empty(), { weigh: same })).toThrow('without maxWeight');
    expect(() => WEIGHING[name](Flowable.empty(), { maxWeight: 1 })).toThrow('without weigh');
  });

  it('makes arrays as full as both limits allow', () => {
    const property = fc.property(weights, (items) => {
      const batches = run(Flowable.from(items).buffer(3, upTo(10))).values;
      expect(batches.flat()).toEqual(items);
      batches.forEach((batch, at) => {
        expect(batch.length === 1 || (batch.length <= 3 && sum(batch) <= 10)).toBe(true);
        const next = batches[at + 1]?.[0] ?? Infinity;
        expect(batch.length === 3 || sum(batch) === 10 || sum(batch) + next > 10).toBe(true);
      });
      expect(run(Flowable.from(items).bufferTime(5, { maxSize: 3, ...upTo(10) })).values).toEqual(batches);
    });
    fc.assert(property, { seed: 16, numRuns: 100 });
  });

  it('reads one item beyond the arrays that are wanted', () => {
    const read = recorder();
    Flowable.just(4).repeat().doOnNext(read).buffer(Infinity, upTo(10)).test(1).assertValuesOnly([4, 4]).cancel();
    expect(read.calls).toHaveLength(3);
  });

  it('restarts the period of bufferTime with the item that did not fit', () => {
    const source = Flowable.interval(10).take(2).concatWith(Flowable.timer(500).ignoreElements());
    expect(timesOf(source.bufferTime(100, { weigh: () => 6, maxWeight: 10 }))).toEqual([20, 120]);
  });

  it.each([true, false])('bounds the calls of mapAsync, with ordered: %s', async (ordered) => {
    const running = new Set();
    const seen = [];
    async function call(weight, { index }) {
      running.add(index);
      seen.push([...running].map((at) => items[at]));
      await flush();
      running.delete(index);
      return weight;
    }
    const items = [4, 4, 4, 25, 0, 1, 1, 1, 1];
    const results = Flowable.from(items).mapAsync(call, { concurrency: 3, ordered, ...upTo(10) });
    expect(await results.toList().toPromise()).toEqual(items);
    expect(seen).toEqual([[4], [4, 4], [4, 4], [25], [0], [0, 1], [0, 1, 1], [1, 1, 1], [1, 1, 1]]);
  });

  it('starts no waiting call after a failure, and discards its item', async () => {
    const [started, discard] = [recorder(), recorder()];
    const call = (n) => (started(n), n === 2 ? Promise.reject(boom) : flush().then(() => n));
    const results = Flowable.just(6, 2, 5).mapAsync(call, { concurrency: 9, ...upTo(10) });
    await expect(results.doOnDiscard(discard).toList().toPromise()).rejects.toBe(boom);
    expect(started.calls).toEqual([6, 2]);
    expect(discard.calls).toEqual(expect.arrayContaining([2, 5]));
  });

  it.each([
    ['drop', [4, 4, 1], [7]],
    ['latest', [7, 1], [4, 4]],
  ])('makes onBackpressureBuffer %s by weight', (overflow, kept, dropped) => {
    const onDrop = recorder();
    const subscriber = Flowable.just(4, 4, 7, 1)
      .onBackpressureBuffer({ overflow, onDrop, ...upTo(10) })
      .test(0);
    subscriber.requestMore(9);
    subscriber.assertResult(...kept);
    expect(onDrop.calls).toEqual(dropped);
  });

  it('counts only what onBackpressureBuffer still holds', () => {
    const source = new PublishProcessor();
    const subscriber = source.onBackpressureBuffer(upTo(10)).test(1);
    for (const weight of [50, 60]) source.onNext(weight);
    subscriber.requestMore(1);
    for (const weight of [5, 5, 1]) source.onNext(weight);
    subscriber.requestMore(9);
    expect(subscriber.assertError('a weight of 10. Raise maxWeight').values).toEqual([50, 60, 5, 5]);
  });

  it('spreads the weight of rateLimit over time, with an error behind the item that waits', () => {
    const limited = Flowable.just(4, 6, 1, 30, 2, 9)
      .concatWith(Flowable.error(boom))
      .rateLimit(10, 100, { weigh: same });
    expect(run(limited.map(() => clock.now())).assertError(boom).values).toEqual([0, 0, 100, 200, 300, 400]);
  });
});

describe('bufferByKey', () => {
  it('compares dates and arrays by value', () => {
    const keys = [undefined, NaN, NaN, null, new Date(1), new Date(1), [1, [2]], [1, [2]], [1], '1', 1];
    const runs = Flowable.range(0, keys.length).bufferByKey((at) => keys[at]);
    runs.test().assertResult([0], [1, 2], [3], [4, 5], [6, 7], [8], [9], [10]);
  });

  it('refuses a promise for a key', () => {
    Flowable.just(1)
      .bufferByKey(async (n) => n)
      .test()
      .assertError('bufferByKey: the key function returned a promise');
  });
});
