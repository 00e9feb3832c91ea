// What the kit finds in a library that we did not write, each finding confirmed without the kit.
import { verifyOperator, verifyPublisher } from 'millrace/tck';
import { Flowable } from 'rsocket-flowable';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { brokenRules, failures, quick, resultOf } from './support.js';

const range = (n) => Flowable.just(...Array(n).keys());
const subject = { ...quick, createPublisher: range, createFailedPublisher: () => Flowable.error(new Error('failed')) };

function subscribe(flowable, onNext = () => {}) {
  const seen = { subscription: undefined, errors: [] };
  flowable.subscribe({
    onSubscribe: (subscription) => (seen.subscription = subscription),
    onNext: () => onNext(seen.subscription),
    onError: (error) => seen.errors.push(error),
  });
  return seen;
}

beforeAll(() => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  return () => warn.mockRestore();
});

describe('the kit on rsocket-flowable', () => {
  it('finds four broken rules in Flowable.just', async () => {
    const report = await verifyPublisher(subject);
    expect(brokenRules(report).sort()).toEqual(['1.9', '3.16', '3.3', '3.9']);
    expect([failures(report).length, report.results.length]).toEqual([16, 50]);
  });

  it('finds that map matches its model, and shares the faults of its Flowable', async () => {
    const double = (source) => new Flowable((subscriber) => source.subscribe(subscriber)).map((n) => 2 * n);
    const report = await verifyOperator(double, { ...quick, model: (items) => items.map((n) => 2 * n) });
    expect(resultOf(report, 'mustMatchTheModel').status).toBe('passed');
    expect(brokenRules(report).sort()).toEqual(['1.9', '3.16', '3.9']);
  });
});

describe('rsocket-flowable without the kit', () => {
  it('1.9: accepts a null subscriber', () => {
    expect(() => range(1).subscribe(null)).not.toThrow();
  });

  it('3.3: nests one onNext for each item, when each asks for the next', () => {
    let depth = 0;
    let deepest = 0;
    const { subscription } = subscribe(range(500), (inner) => {
      deepest = Math.max(deepest, ++depth);
      inner.request(1);
      depth--;
    });
    subscription.request(1);
    expect(deepest).toBe(500);
  });

  it('3.9: throws on request(0), and signals no error', () => {
    const { subscription, errors } = subscribe(range(1));
    expect(() => subscription.request(0)).toThrow(/greater than 0/);
    expect(errors).toEqual([]);
  });

  it('3.16: throws on a demand above 2^53-1, and on request(-1) after cancel', () => {
    const { subscription } = subscribe(range(1));
    expect(() => subscription.request(2 ** 53)).toThrow(/less than or equal to/);
    subscription.cancel();
    expect(() => subscription.request(-1)).toThrow(/greater than 0/);
  });
});
