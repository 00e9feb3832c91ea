import { verifyBiPublisher, verifyOperator, verifyProcessor, verifyPublisher, verifySubscriber } from 'millrace/tck';
import { describe, expect, it, vi } from 'vitest';
import { Evens, lift, Queued, Recovering, Relay, Reversed, TakeThree } from './subjects/operators.mjs';
import { Hot, Lockstep, Log, Unicast } from './subjects/processors.mjs';
import { Counter, counting, timings } from './subjects/publishers.mjs';
import { Reader, reading } from './subjects/subscribers.mjs';
import { brokenRules, expectOk, quick, resultOf, skipped, WITHOUT_COLLECTION } from './support.js';

describe('a correct publisher', () => {
  it.concurrent.for(Object.entries(timings))('passes in real time when it emits %s', async ([, defer]) => {
    const report = await verifyPublisher({
      ...counting(Counter, defer),
      strict: true,
      seed: 1,
      runs: 10,
      quietPeriod: 5,
    });
    expectOk(report);
    expect(skipped(report).filter((name) => !name.includes('spec111'))).toEqual([]);
  });

  it('passes on virtual time, with one garbage collection', async () => {
    const tasks: (() => void)[] = [];
    const gc = vi.spyOn(globalThis, 'gc');
    const settle = () => tasks.splice(0).forEach((task) => task());
    const report = await verifyPublisher({ ...counting(Counter, (task) => tasks.push(task)), seed: 1, settle });
    expectOk(report);
    expect(skipped(report)).toEqual([]);
    expect(gc).toHaveBeenCalledTimes(1);
    gc.mockRestore();
  });

  it.each([
    [0, 0],
    [0, 1],
    [1, 1],
    [2, 4],
    [30, Infinity],
  ])('is asked only for lengths from %d to %d', async (minElements, maxElements) => {
    const lengths: number[] = [];
    const createPublisher = async (n) => (lengths.push(n), counting().createPublisher(n));
    const report = await verifyPublisher({ ...quick, createPublisher, minElements, maxElements, strict: true });
    expectOk(report);
    expect(Math.min(...lengths)).toBe(minElements);
    expect(Math.max(...lengths)).toBeGreaterThanOrEqual(Math.min(maxElements, 1020));
    expect(Math.max(...lengths)).toBeLessThanOrEqual(Math.min(maxElements, 2 ** 31 - 1));
    expect(resultOf(report, 'requestZero').status).toBe('passed');
  });

  it('may be endless', async () => {
    expectOk(
      await verifyPublisher({
        ...quick,
        completes: false,
        createPublisher: () => counting().createPublisher(Infinity),
      }),
    );
  });

  it('may take NaN and fractions as it likes, unless the verification is strict', async () => {
    const lenient = counting(
      class extends Counter {
        isLegal = (n) => !(n <= 0);
      },
    );
    expectOk(await verifyPublisher({ ...quick, ...lenient }));
    expect(brokenRules(await verifyPublisher({ ...quick, ...lenient, strict: true }))).toContain('3.9');
  });

  const cyclic = () => ((node) => Object.assign(node, { left: node, right: [node] }))({});

  it.each([() => undefined, cyclic, () => Symbol.iterator, () => 1n])(
    'may emit any item but null: %#',
    async (item) => {
      class Blank extends Counter {
        emit() {
          this.demand--;
          this.index++;
          this.subscriber.onNext(item());
        }
      }
      expectOk(await verifyPublisher({ ...quick, ...counting(Blank) }));
    },
  );
});

describe('a publisher of pairs', () => {
  const pairs = (second, cost = 1) =>
    counting(
      class extends Counter {
        emit() {
          this.demand -= cost;
          this.subscriber.onNext(this.index++, second);
        }
      },
    );

  it('passes when a pair uses one unit of demand', async () => {
    const report = await verifyBiPublisher({ ...quick, ...pairs('b') });
    expectOk(report);
    expect(skipped(report)).toEqual([]);
  });

  it('fails when a pair uses two', async () => {
    expect(brokenRules(await verifyBiPublisher({ ...quick, ...pairs('b', 2) }))).toContain('3.8');
  });

  it('fails when one side is null', async () => {
    expect(brokenRules(await verifyBiPublisher({ ...quick, ...pairs(null) }))).toEqual(['2.13']);
  });
});

describe('a correct operator', () => {
  it.each([
    ['identity', Relay, { model: (items) => items, drainsBeforeError: true }],
    ['filter', Evens, { model: (items) => items.filter((n) => n % 2 === 0) }],
    ['take', TakeThree, { model: (items) => items.slice(0, 3) }],
  ])('passes: %s', async (_, Stage, options) => {
    const report = await verifyOperator(lift(Stage), {
      ...quick,
      ...options,
      runs: 300,
      maxReadAhead: 0,
      strict: true,
    });
    expectOk(report);
    expect(skipped(report)).toEqual([]);
  });

  const same = (items) => items;
  const takeBehindQueue = (source) => lift(TakeThree)(lift(Queued)(source));

  it.each([
    ['a queue', lift(Queued), { model: same, drainsBeforeError: true, maxReadAhead: 4 }],
    ['a fold', lift(Reversed), { model: (items) => items.reverse() }],
    ['any order', lift(Reversed), { model: same, ordered: false }],
    ['a recovery', lift(Recovering), { model: same, errorModel: (items) => [...items, -1] }],
    ['take behind a queue', takeBehindQueue, { model: (items) => items.slice(0, 3) }],
  ])('passes when asynchronous: %s', async (_, operator, options) => {
    expectOk(await verifyOperator(operator, { ...quick, ...options, runs: 200, strict: true }));
  });

  it.each([
    [Queued, { model: same, maxReadAhead: 3 }, '2.1'],
    [Reversed, { model: same }, '4.1'],
    [Reversed, { model: same, ordered: false, drainsBeforeError: true }, '4.1'],
  ])('fails when more is claimed of it than it does: %#', async (Stage, options, rule) => {
    expect(brokenRules(await verifyOperator(lift(Stage), { ...quick, ...options, skip: WITHOUT_COLLECTION }))).toEqual([
      rule,
    ]);
  });

  it('passes in real time, without a model', async () => {
    expectOk(await verifyOperator(lift(Evens), { seed: 1, runs: 5, quietPeriod: 2 }));
  });
});

describe('a correct subscriber', () => {
  it('passes as a black box and as a white box', async () => {
    const report = await verifySubscriber({ ...quick, ...reading(), strict: true });
    expectOk(report);
    expect(skipped(report)).toEqual([]);
  });

  it('may request on timers', async () => {
    class Slow extends Reader {
      want(n) {
        setTimeout(() => super.want(n), 0);
      }
    }
    expectOk(await verifySubscriber({ ...reading(Slow), seed: 1, runs: 5, quietPeriod: 3 }));
  });

  it('may wait to be told, and take items of its own kind', async () => {
    class Shy extends Reader {
      want() {}

      onNext(item) {
        super.onNext(item && item.toUpperCase());
      }
    }
    const report = await verifySubscriber({
      ...quick,
      createSubscriber: () => new Shy(),
      triggerRequest: (shy) => shy.subscription.request(2),
      createElement: (n) => `item ${n}`,
    });
    expectOk(report);
  });
});

describe('a correct processor', () => {
  it.each([
    ['replaying', Log, {}, 'passed'],
    ['in lockstep', Lockstep, {}, 'passed'],
    ['hot', Hot, { hot: true }, 'passed'],
    ['for one subscriber', Unicast, {}, 'skipped'],
  ])('passes: %s', async (_, Kind, options, withTwoSubscribers) => {
    const report = await verifyProcessor({ ...quick, ...options, createProcessor: () => new Kind(), strict: true });
    expectOk(report);
    expect(resultOf(report, 'LongAgo').status).toBe(withTwoSubscribers);
    expect(resultOf(report, 'OnAllItsSubscribers').status).toBe(withTwoSubscribers);
  });
});
