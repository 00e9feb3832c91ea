import { Flowable, Hooks } from 'millrace';
import { afterEach, beforeEach, expect } from 'vitest';

export { expectOk, quick } from '../tck/support.js';

export const boom = new Error('boom');

/** For `expect.poll`, whose own limit of a second is too short for a busy machine. */
export const patiently = { timeout: 30_000, interval: 5 };

export const upTo = (n) => [...Array(n).keys()];

/** The items 0 to `n - 1`, and then `boom`. */
export const failingAfter = (n) => Flowable.range(0, n).concatWith(Flowable.error(boom));

export const turn = () => new Promise((resolve) => setImmediate(resolve));

/** Lets everything that does not wait for a clock or a device come to rest. */
export async function rest() {
  for (let turns = 0; turns < 10; turns++) await turn();
}

/** A source that tells how far it was read, and whether it was cancelled. */
export function watched(source = Flowable.range(0)) {
  const seen = { count: 0, cancelled: false, items: undefined };
  seen.items = source.doOnNext(() => seen.count++).doOnCancel(() => (seen.cancelled = true));
  return seen;
}

/** Reads slowly to the end, and gives the items with the error, if any. */
export async function readSlowly(iterable) {
  const items = [];
  try {
    for await (const item of iterable) {
      items.push(item);
      await turn();
    }
  } catch (error) {
    return { items, error };
  }
  return { items };
}

/** Collects undeliverable errors, and fails a test that leaves any in the list. */
export function lostErrors() {
  const lost = [];
  beforeEach(() => Hooks.setErrorHandler((error) => lost.push(error.cause)));
  afterEach(async () => {
    await rest();
    Hooks.reset();
    // The conformance kit cancels streams whose error it has not read yet.
    expect(lost.splice(0).filter((error) => error?.name !== 'TestError')).toEqual([]);
  });
  return lost;
}
