import { Flowable, Hooks } from 'millrace';
import { mapInWorkers } from 'millrace/node';
import { operatorTests, publisherTests } from 'millrace/tck';
import { afterAll, describe, expect, it } from 'vitest';

// Too slow for the unit tests, since each of several hundred subscriptions starts threads of its own.
const url = new URL('../node/workers/modules/work.mjs', import.meta.url);
const options = { strict: true, timeout: 30_000, seed: 8, runs: 20 };

// The kit cancels streams whose upstream has already failed, and only those errors may go undelivered.
const undelivered = [];
Hooks.setErrorHandler(({ cause }) => undelivered.push(cause));
afterAll(() => expect(undelivered.filter(({ name }) => name !== 'TestError')).toEqual([]));

describe('mapInWorkers as a Publisher', () => {
  const doubling = mapInWorkers(url, { workers: 2 });
  const tests = publisherTests({
    ...options,
    createPublisher: (n) => doubling(Flowable.range(0, n)),
    createFailedPublisher: () => doubling(Flowable.error(new Error('failed'))),
    maxItemsAfterCancel: 0,
  });
  for (const { name, run } of tests) it(name, run);
});

describe.each([true, false])('mapInWorkers as an operator, with ordered: %s', (ordered) => {
  const tests = operatorTests(mapInWorkers(url, { workers: 2, batchSize: 4, ordered }), {
    ...options,
    model: (items) => items.map((n) => n * 2),
    ordered,
    drainsBeforeError: true,
    maxReadAhead: (2 * 2 + 3) * 4,
  });
  for (const { name, run } of tests) it(name, run);
});
