import { readJetStream, writeJetStream } from 'millrace/nats';
import { operatorTests, publisherTests } from 'millrace/tck';
import { afterEach, beforeAll, describe, it } from 'vitest';
import { NEWER, sharedBroker, watchUndelivered } from './support.js';

const broker = sharedBroker(NEWER);
const undelivered = watchUndelivered();
const options = { strict: true, timeout: 30_000, seed: 8, runs: 30 };

// The kit cancels streams that are about to fail, and only those errors may go undelivered.
afterEach(() => {
  const others = undelivered.splice(0).filter((error) => !/^TestError|"ABSENT"/.test(String(error)));
  undelivered.push(...others);
});

describe('readJetStream', () => {
  const tests = publisherTests({
    ...options,
    createPublisher: async (n) => {
      const stream = await broker.stream(n, { max_ack_pending: -1 });
      return readJetStream(broker.connection, stream, 'work', { untilEmpty: true, prefetch: 4 });
    },
    createFailedPublisher: () => readJetStream(broker.connection, 'ABSENT', 'work'),
    maxItemsAfterCancel: 0,
  });
  for (const { name, run } of tests) it(name, run);
});

describe('writeJetStream', () => {
  let stream;
  beforeAll(async () => void (stream = await broker.stream()));

  describe('as a Publisher', () => {
    const tests = publisherTests({
      ...options,
      createPublisher: () => writeJetStream(broker.connection, stream, [1, 2, 3]),
      createFailedPublisher: () => writeJetStream(broker.connection, 'ABSENT', [1]),
      maxElements: 0,
    });
    for (const { name, run } of tests) it(name, run);
  });

  describe('as an operator', () => {
    const sink = (source) => writeJetStream(broker.connection, stream, source, { concurrency: 4 });
    for (const { name, run } of operatorTests(sink, { ...options, model: () => [] })) it(name, run);
  });
});
