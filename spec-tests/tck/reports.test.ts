import {
  biPublisherTests,
  formatReport,
  operatorTests,
  processorTests,
  publisherTests,
  subscriberTests,
  verifyOperator,
  verifyProcessor,
  verifyPublisher,
  verifySubscriber,
} from 'millrace/tck';
import { readFileSync } from 'node:fs';
import { describe, expect, it, vi } from 'vitest';
import { lift, Relay } from './subjects/operators.mjs';
import { Log } from './subjects/processors.mjs';
import { Counter, counting } from './subjects/publishers.mjs';
import { reading } from './subjects/subscribers.mjs';
import { brokenRules, expectOk, failures, quick, resultOf } from './support.js';

const losesDemand = counting(
  class extends Counter {
    add = (n) => this.running || super.add(n);
  },
);
const named = (tests, part) => tests.find(({ name }) => name.includes(part));

describe('a failed property', () => {
  it('shrinks to the shortest schedule, and shows the rule, a timeline and the seed', async () => {
    const { message } = await named(publisherTests({ ...quick, ...losesDemand }), 'ServedExactly').result();
    expect(message).toMatchInlineSnapshot(`
      "Rule 3.2: 2 requested and 2 due, but only 1 came
      Stream: 2 items
      Schedule: subscribe; request(1); request(1) inside onNext 1; request any rest
      Timeline:
        subscribe()
          onSubscribe()
        request(1)
          onNext(0)
            request(1)
      Repeat with seed 1 and 50 runs."
    `);
  });

  it('is repeated by the seed in the report', async () => {
    const lengths = async (seed) => {
      const asked = [];
      const createPublisher = (n) => (asked.push(n), losesDemand.createPublisher(n));
      return { asked, report: await verifyPublisher({ ...quick, createPublisher, seed }) };
    };
    const first = await lengths(undefined);
    expect(await lengths(first.report.seed)).toEqual(first);
    expect((await lengths(first.report.seed + 1)).asked).not.toEqual(first.asked);
  });

  it('runs as many schedules as asked', async () => {
    const createPublisher = vi.fn(counting().createPublisher);
    await named(publisherTests({ ...quick, createPublisher, runs: 7 }), 'ServedExactly').run();
    expect(createPublisher).toHaveBeenCalledTimes(7);
  });
});

describe('the list of tests', () => {
  describe('registers with a test runner', () => {
    for (const { name, run } of subscriberTests({ ...quick, createSubscriber: reading().createSubscriber }))
      it(name, run);
  });

  it('rejects on a failure, reports a skip to the runner, and declares no done callback', async () => {
    const tests = publisherTests({ ...quick, ...losesDemand, maxElements: 2 });
    await expect(named(tests, 'spec303').run()).rejects.toThrow(/^Rule 3\.2/);
    const skip = vi.fn();
    await named(tests, 'Exactly3').run({ skip });
    expect(skip).toHaveBeenCalledWith('Needs 3 items, and maxElements is 2.');
    expect(tests[0].run).toHaveLength(0);
  });

  const lists = [
    publisherTests(counting()),
    biPublisherTests(counting()),
    subscriberTests(reading()),
    processorTests({ createProcessor: () => new Log() }),
    operatorTests(lift(Relay), { virtualTime: true }),
  ];

  it('has every test of the JVM kit', () => {
    const jvm = JSON.parse(readFileSync(new URL('jvm-test-names.json', import.meta.url), 'utf8'));
    const [publisher, , subscriber, processor] = lists.map((tests) => tests.map(({ name }) => name));
    const count = (prefix) => jvm.publisher.filter((name) => name.startsWith(prefix)).length;
    expect(['required', 'optional', 'stochastic'].map(count)).toEqual([22, 8, 1]);
    expect(publisher).toEqual(expect.arrayContaining(jvm.publisher));
    expect(subscriber).toEqual(expect.arrayContaining([...jvm.blackbox, ...jvm.whitebox]));
    expect(processor).toEqual(expect.arrayContaining([...jvm.publisher, ...jvm.whitebox, ...jvm.processor]));
  });

  it('has no name twice', () => {
    for (const tests of lists) expect(new Set(tests.map(({ name }) => name)).size).toBe(tests.length);
  });

  it('is in the manual, which has a row for every rule', () => {
    const manual = readFileSync(new URL('../../docs/tck.md', import.meta.url), 'utf8');
    const table = manual.split('\n## ').find((section) => section.startsWith('The rules'));
    const rows = new Map([...table.matchAll(/^\| (\d\.\d+) +\|(.*)$/gm)].map(([, rule, row]) => [rule, row]));
    const rules = [11, 13, 17, 2].flatMap((last, section) =>
      Array.from({ length: last }, (_, n) => `${section + 1}.${n + 1}`),
    );
    expect([...rows.keys()]).toEqual(rules);
    const tests = lists.flat().filter(({ name }) => !name.endsWith('AfterATestHasEnded'));
    for (const { name, rule } of tests) expect(rows.get(rule)).toContain(`\`${name.replace('blackbox_', '')}\``);
    const names = tests.map(({ name }) => name);
    for (const [, name] of [...rows.values()].join().matchAll(/`([a-z]+_\w+)`/g)) expect(names).toContain(name);
  });
});

describe('options', () => {
  it('skip a named test, with its reason', async () => {
    const name = 'required_spec109_subscribeThrowNPEOnNullSubscriber';
    const report = await verifyPublisher({ ...quick, ...counting(), skip: { [name]: 'null is a no-op here' } });
    expect(resultOf(report, name)).toEqual({ rule: '1.9', name, status: 'skipped', message: 'null is a no-op here' });
    expect(formatReport(report)).toMatch(/null is a no-op here[^]*49 passed, 0 failed, 1 skipped \(seed 1\)$/);
  });

  it.each([
    [{ createPublisher: undefined }, 'createPublisher must be a function'],
    [{ createFailedPublisher: 1 }, 'createFailedPublisher must be a function'],
    [{ settle: 10 }, 'settle must be a function'],
    [{ maxElement: 1 }, 'there is no option "maxElement". The options are: createPublisher, '],
    [{ strict: 'no' }, 'strict must be a boolean, not string'],
    [{ runs: 0 }, 'runs must be a whole number of at least 1'],
    [{ timeout: Infinity }, 'timeout must be finite'],
    [{ seed: 0.5 }, 'seed must be an integer'],
    [{ minElements: -1 }, 'minElements must be a whole number'],
    [{ skip: { required_typo: 'why' } }, '"required_typo", which is not a test'],
    [{ skip: { required_validate_maxElementsFromPublisher: '' } }, 'skip needs a reason'],
  ])('are refused when wrong: %o', async (options, message) => {
    await expect(verifyPublisher({ ...counting(), ...options })).rejects.toThrow(message);
  });

  it('are refused when misspelt, by every verification', async () => {
    await expect(verifyOperator(lift(Relay), { modle: () => [] })).rejects.toThrow('no option "modle"');
    await expect(verifySubscriber({ ...reading(), trigger() {} })).rejects.toThrow('no option "trigger"');
    await expect(verifyProcessor({ createProcessor: () => new Log(), cold: true })).rejects.toThrow('no option "cold"');
  });

  it('must name a subject', async () => {
    await expect(verifySubscriber({})).rejects.toThrow('createSubscriber or createWhiteboxSubscriber must be');
    await expect(verifyProcessor({})).rejects.toThrow('createProcessor must be');
    await expect(verifyOperator({ model: [] })).rejects.toThrow('the operator must be');
  });

  it.each([
    [{ maxElements: -1 }, 'required_validate_maxElementsFromPublisher'],
    [{ maxRecursionDepth: 0 }, 'required_validate_boundedDepthOfOnNextAndRequestRecursion'],
  ])('fail a test where the JVM kit has one: %o', async (options, name) => {
    expect(resultOf(await verifyPublisher({ ...quick, ...counting(), ...options }), name).status).toBe('failed');
  });

  it('set how many items may follow a cancel', async () => {
    class Lagging extends Counter {
      cancel() {
        this.demand = Math.min(this.demand, 3);
        this.request = () => {};
      }
    }
    expectOk(await verifyPublisher({ ...quick, ...counting(Lagging), maxItemsAfterCancel: 3 }));
    expect(brokenRules(await verifyPublisher({ ...quick, ...counting(Lagging), maxItemsAfterCancel: 2 }))).toContain(
      '1.8',
    );
  });
});

describe('a model', () => {
  const mapping = (fn) =>
    lift(
      class extends Relay {
        push = (item) => super.push(fn(item));
      },
    );

  it.each([
    [{ model() {} }, 'model must return an array, not undefined'],
    [{ model: async (items) => items }, 'model must return an array'],
    [{ errorModel: () => 0 }, 'errorModel must return an array, not 0'],
  ])('is refused if it gives no array: %#', async (options, message) => {
    await expect(verifyOperator(lift(Relay), { ...quick, ...options })).rejects.toThrow(message);
  });

  it('has what it threw shown', async () => {
    const report = await verifyOperator(lift(Relay), { ...quick, model: (items) => items.mapp() });
    expect(failures(report)[0].message).toContain('it threw TypeError: items.mapp is not a function');
  });

  it.each([
    (n) => new URL(`file:///${n}`),
    (n) => new URLSearchParams({ n }),
    (n) => new RegExp(`${n}`),
    (n) => Uint8Array.of(n).buffer,
    (n) => new DataView(Uint8Array.of(0, n).buffer, 1),
  ])('tells apart items that have no fields: %s', async (make) => {
    const resultFor = (fn) => operatorTests(mapping(fn), { ...quick, model: (items) => items.map(make) })[0].result();
    expect((await resultFor(make)).status).toBe('passed');
    expect((await resultFor(() => make(0))).message).toMatch(/the model expects \[[^,]*3/);
  });
});

describe('a factory at fault', () => {
  it.each([
    [() => Promise.reject(new Error('no disk')), 'createPublisher(1) threw Error: no disk'],
    [() => [1], 'createPublisher(1) must give an object with subscribe, but gave [1]'],
    [() => new Promise(() => {}), 'createPublisher(1) did not resolve within 5 ms'],
  ])('fails the test: %#', async (createPublisher, message) => {
    await expect(publisherTests({ createPublisher, timeout: 5 })[0].run()).rejects.toThrow(message);
  });
});

it('catches a signal that comes long after its test has passed', async () => {
  const ended = [];
  class Haunting extends Counter {
    end() {
      super.end();
      ended.push(this.subscriber);
    }
  }
  const tests = publisherTests({ ...quick, ...counting(Haunting) });
  await tests[0].run();
  ended[0].onComplete();
  await expect(tests.at(-1).run()).rejects.toThrow(
    `Rule 1.7: onComplete came after onComplete (after ${tests[0].name})`,
  );
});

it('catches a cancel that blocks', async () => {
  class Blocking extends Counter {
    cancel() {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 210);
      super.cancel();
    }
  }
  expect(await named(publisherTests({ ...quick, ...counting(Blocking) }), 'spec305').result()).toMatchObject({
    rule: '3.5',
    status: 'failed',
  });
});

it('does not blame rule 3.13 for a Subscriber that only its own items lead to', async () => {
  class Linked extends Counter {
    emit() {
      this.demand--;
      this.subscriber.onNext({ index: this.index++, subscription: this });
    }
  }
  const result = await named(publisherTests({ ...quick, ...counting(Linked) }), 'spec313').result();
  expect(result.status).toBe('passed');
});

it('skips rule 3.13, with the reason, where no collection can be forced', async () => {
  const gc = vi.spyOn(globalThis, 'gc').mockImplementation(() => {});
  const result = await named(publisherTests({ ...quick, ...counting() }), 'spec313').result();
  gc.mockRestore();
  expect(result).toMatchObject({ status: 'skipped', message: expect.stringContaining('--expose-gc') });
});

it('gives a silent publisher its verdict in real time', async () => {
  const report = await verifyPublisher({ createPublisher: () => ({ subscribe() {} }), timeout: 50, quietPeriod: 1 });
  expect(brokenRules(report)).toEqual(['1.9']);
  expect(failures(report)[0].message).toContain('onSubscribe never came');
});
