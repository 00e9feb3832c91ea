// What an operator keeps for other subscribers, and after a cancel.
import { Flowable } from 'millrace';
import { describe, expect, it } from 'vitest';
import { lift, Queued, Relay } from './subjects/operators.mjs';
import { judge, piped, statusOf } from './support.js';

describe('state that subscribers share', () => {
  const verdicts = async (operator, options) => [
    await statusOf(operator, 'StartAfresh', options),
    await statusOf(operator, 'TwoSubscribersApart', options),
  ];

  function numbered(items, count = 0) {
    return items.map(() => count++);
  }
  function resetOnSubscribe(items, count = 0) {
    return Flowable.defer(() => ((count = 0), items.map(() => count++)));
  }
  function oneSubscription(source, latest) {
    class Forgetful extends Relay {
      onSubscribe = (upstream) => super.onSubscribe((latest = upstream));
      cancel = () => ((this.done = true), latest.cancel());
    }
    return lift(Forgetful)(source);
  }

  it.each([
    ['a counter', piped(numbered), ['failed', 'failed']],
    ['a counter that each subscriber resets', piped(resetOnSubscribe), ['passed', 'failed']],
    ['the Subscription', oneSubscription, ['passed', 'failed']],
  ])('is found: %s', async (_, operator, expected) => {
    expect(await verdicts(operator)).toEqual(expected);
  });

  it('is explained, and the advice works', async () => {
    expect((await judge(piped(numbered), 'StartAfresh')).message).toMatch(
      /^Rule 1\.10: a lone subscriber gets \[0, 1.* but one of two got \[8, 9.* or set shared/,
    );
    expect(await verdicts(piped(numbered), { shared: true })).toEqual(['skipped', 'skipped']);
    expect(await verdicts(piped((items) => Flowable.defer(() => numbered(items))))).toEqual(['passed', 'passed']);
  });

  let unique = 0;
  it.each([
    ['serves all from one upstream', (items) => items.share(), 'passed'],
    [
      'refuses a second subscriber',
      (items, taken = 0) => Flowable.defer(() => (taken++ ? Flowable.error(new Error('taken')) : items)),
      'skipped',
    ],
    ['never gives the same output twice', (items) => items.map(() => unique++), 'skipped'],
  ])('is not held against an operator that %s', async (_, apply, status) => {
    expect(await verdicts(piped(apply))).toEqual([status, status]);
  });
});

describe('an item that is held after cancel', () => {
  class Previous extends Relay {
    push = (item) => super.push((this.previous = item));
  }
  const logged = (items, log = []) => items.doOnNext((item) => log.push(item));
  const rows = Array.from({ length: 10 }, (_, n) => ({ n }));

  it.each([
    [
      'a queue',
      lift(
        class extends Queued {
          clear() {}
        },
      ),
      {},
      /as long as the Subscription did/,
    ],
    ['the stream', piped(logged), {}, /as long as the stream did/],
    ['the last item, if strict', lift(Previous), { strict: true }, /as long as the Subscription did/],
  ])('is found in %s', async (_, operator, options, message) => {
    expect(await judge(operator, 'HoldNoItem', options)).toMatchObject({
      rule: '3.13',
      message: expect.stringMatching(message),
    });
  });

  it.each([
    ['it is only the last', lift(Previous), {}, 'passed'],
    ['the test itself keeps it', lift(Relay), { createElement: (n) => rows[n] }, 'skipped'],
    ['the operator takes no objects', piped((items) => items.map((n) => Buffer.alloc(n))), {}, 'skipped'],
  ])('is no fault if %s', async (_, operator, options, status) => {
    expect(await statusOf(operator, 'HoldNoItem', options)).toBe(status);
  });
});
