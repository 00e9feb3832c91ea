import { Flowable } from 'millrace';
import { publisherTests } from 'millrace/tck';
import { describe, expect, it } from 'vitest';
import { lift, Queued, Reversed } from '../../tck/subjects/operators.mjs';
import { Counter, counting } from '../../tck/subjects/publishers.mjs';
import { Delayed, liftTimed } from '../../tck/subjects/timed.mjs';
import { judge, piped, quick, runOne, statusOf } from '../../tck/support.js';

const same = (items) => items;

describe('an endless upstream', () => {
  class Greedy extends Queued {
    prefetch = () => this.upstream.request(2 ** 53);
  }
  class PassesDemand extends Delayed {
    capacity = 1;
    add = (n) => (super.add(n), this.upstream.request(n));
  }

  it.each([{ model: same }, {}])('shows read-ahead without a bound: %o', async (options) => {
    expect((await judge(lift(Greedy), 'BeBounded', options)).message).toMatch(
      /read and held 100000 items.*set maxReadAhead/,
    );
    expect(await statusOf(lift(Greedy), 'BeBounded', { ...options, maxReadAhead: Infinity })).toBe('skipped');
  });

  it('shows a delay that passes unbounded demand on', async () => {
    const options = { model: same, virtualTime: true };
    expect(await statusOf(liftTimed(PassesDemand), 'BeBounded', options)).toBe('passed');
    expect(await judge(liftTimed(PassesDemand), 'Endless', options)).toMatchObject({ rule: '3.17', status: 'failed' });
  });

  it.each([
    ['folds', lift(Reversed), { model: (items) => items.reverse() }],
    ['drops items', piped((items) => items.onBackpressureBuffer({ capacity: 5000, overflow: 'latest' })), {}],
    ['fails when it is full', piped((items) => items.onBackpressureBuffer({ capacity: 5000 })), { model: same }],
  ])('is borne by an operator that %s', async (_, operator, options) => {
    expect([await statusOf(operator, 'BeBounded', options), await statusOf(operator, 'Endless', options)]).toEqual([
      'passed',
      'passed',
    ]);
  });
});

describe('a Publisher that is endless in effect', () => {
  const climb = (options) => runOne(publisherTests({ ...quick, ...options }), 'AboveLongMaxValue');

  it('fails, and does not hang, if it works through all that is requested before it goes on', async () => {
    class Thorough extends Counter {
      add(n) {
        Atomics.wait(
          new Int32Array(new SharedArrayBuffer(4)),
          0,
          0,
          this.index === 1 ? Math.min(n, this.length) / 2000 : 0,
        );
        super.add(n);
      }
    }
    expect((await climb(counting(Thorough))).message).toMatch(/^Rule 3\.17: .* an endless one would never stop/);
    expect((await climb({ ...counting(Thorough), maxElements: 1020 })).status).toBe('passed');
  });

  it.each([
    ['in the factory', (n) => Flowable.from(Array.from({ length: n }, String))],
    ['on subscription', (n) => Flowable.defer(() => Array.from({ length: n }, String))],
    ['up to a limit', (n) => Flowable.just(...Array(n > 1020 ? -1 : n).keys())],
  ])('is not asked of a factory that builds its items %s', async (_, create) => {
    let longest = 0;
    const result = await climb({ createPublisher: (n) => create((longest = n)) });
    expect(result.status).toBe('passed');
    expect(longest).toBeLessThan(2e7);
  });
});
