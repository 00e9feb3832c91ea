import { EventEmitter, on } from 'node:events';
import { Flowable } from 'millrace';
import { verifyPublisher } from 'millrace/tck';
import { describe, expect, it } from 'vitest';
import { boom, expectOk, lostErrors, quick, readSlowly, rest } from '../support/bridges.js';

lostErrors();

function* count(n, log = [], error = undefined) {
  try {
    for (let at = 0; at < n; at++) yield (log.push(at), at);
    if (error) throw error;
  } finally {
    log.push('closed');
  }
}

async function* countAsync(...args) {
  yield* count(...args);
}

describe.each([
  ['an iterable', count, Symbol.iterator],
  ['an async iterable', countAsync, Symbol.asyncIterator],
])('from %s', (_, generate, key) => {
  const from = (iterator) => Flowable.from({ [key]: () => iterator });

  it('keeps the rules', async () => {
    expectOk(await verifyPublisher({ ...quick, createPublisher: (n) => Flowable.defer(() => generate(n)) }));
  });

  it('reads only on demand, and closes the iterator once on cancel', async () => {
    const log = [];
    const subscriber = Flowable.from(generate(9, log)).test(2);
    await rest();
    subscriber.assertValuesOnly(0, 1).cancel().cancel();
    await rest();
    expect(log).toEqual([0, 1, 'closed']);
  });

  it('hands over the items before an error', async () => {
    expect(await readSlowly(Flowable.from(generate(2, [], boom)))).toEqual({ items: [0, 1], error: boom });
  });

  it('closes the iterator after a null item, but not after its end', async () => {
    let closes = 0;
    const giving = (result) => from({ next: () => result, return: () => (closes++, {}) });
    await giving({ done: true }).toList().toPromise();
    expect(closes).toBe(0);
    await expect(giving({ value: null }).toList().toPromise()).rejects.toThrow(/mapNotNull/);
    expect(closes).toBe(1);
  });

  it('refuses a result that is no object', async () => {
    for (const result of [undefined, 7]) {
      const { error } = await readSlowly(from({ next: () => result }));
      expect(error.message).toBe(`from: an iterator's next() must give { done, value }, but gave ${result}.`);
    }
  });

  it('fails with an error from closing', async () => {
    const iterator = {
      next: () => ({ value: 1 }),
      return() {
        throw boom;
      },
    };
    await expect(from(iterator).take(1).toList().toPromise()).rejects.toBe(boom);
  });

  it('survives a cancel from inside the generator', async () => {
    const log = [];
    const cancelling = { push: (entry) => (log.push(entry), entry === 1 && subscriber.cancel()) };
    const subscriber = Flowable.from(generate(9, cancelling)).test(0);
    subscriber.requestMore(9);
    await rest();
    subscriber.assertValuesOnly(0);
    expect(log).toEqual([0, 1, 'closed']);
  });
});

it('stops events.on while it waits for an event', async () => {
  const emitter = new EventEmitter();
  const subscriber = Flowable.from(on(emitter, 'tick')).test();
  emitter.emit('tick', 1);
  await rest();
  subscriber.assertValuesOnly([1]).cancel();
  expect(emitter.listenerCount('tick')).toBe(0);
});
