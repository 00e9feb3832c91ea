import fc from 'fast-check';
import { BehaviorProcessor, MulticastProcessor, PublishProcessor, PublishRelay, ReplayProcessor } from 'millrace';
import { expect, it } from 'vitest';
import { upTo, watchHook } from './support.js';

watchHook();

const action = fc.record({
  kind: fc.constantFrom('push', 'push', 'push', 'subscribe', 'subscribe', 'request', 'request', 'cancel'),
  who: fc.nat(5),
  amount: fc.constantFrom(1, 2, Infinity),
  /** How many of the following actions are taken inside the next `onNext`. */
  nested: fc.nat(3),
});

/** Plays the actions, some from inside `onNext`, then lets every subscriber finish. */
function play(processor, actions) {
  const subscribers = [];
  let [pushed, at, nested] = [0, 0, 0];

  function subscribe(amount) {
    const subscriber = {
      items: [],
      joinedAt: pushed,
      demand: amount,
      onSubscribe: (subscription) => (subscriber.subscription = subscription).request(amount),
      onNext(item) {
        subscriber.faulty ||= subscriber.busy || subscriber.cancelled || subscriber.demand-- <= 0;
        subscriber.busy = true;
        subscriber.items.push(item);
        for (let steps = nested; steps > 0; steps--) step();
        subscriber.busy = false;
      },
      onError: () => (subscriber.faulty = true),
      onComplete: () => (subscriber.completed = true),
    };
    subscribers.push(subscriber);
    processor.subscribe(subscriber);
  }

  function request(subscriber, amount) {
    subscriber.demand += amount;
    subscriber.subscription.request(amount);
  }

  function step() {
    if (at === actions.length) return;
    const { kind, who, amount } = actions[at];
    nested = actions[at++].nested;
    const subscriber = subscribers[who % subscribers.length];
    if (kind === 'push') processor.onNext(pushed++);
    else if (kind === 'subscribe' || subscriber === undefined) subscribe(amount);
    else if (kind === 'request') request(subscriber, amount);
    else Object.assign(subscriber, { cancelled: true }).subscription.cancel();
  }

  while (at < actions.length) step();
  processor.onComplete();
  for (const subscriber of subscribers) request(subscriber, Infinity);
  return { subscribers, pushed };
}

it.each([
  ['PublishProcessor', () => new PublishProcessor(), 0],
  ['BehaviorProcessor', () => new BehaviorProcessor(), 1],
  ['ReplayProcessor of 3', () => new ReplayProcessor({ size: 3 }), 3],
  ['ReplayProcessor', () => new ReplayProcessor(), Infinity],
  ['MulticastProcessor', () => new MulticastProcessor(), undefined],
])('%s gives everyone the same order, whatever is done inside onNext', (_name, create, kept) => {
  const property = fc.property(fc.array(action, { maxLength: 40, size: 'max' }), (actions) => {
    const { subscribers, pushed } = play(create(), actions);
    for (const { items, joinedAt, cancelled, completed, faulty } of subscribers) {
      // A queue starts a newcomer at the oldest item that it still holds.
      const from = kept === undefined ? Math.min(joinedAt, items[0] ?? pushed) : Math.max(0, joinedAt - kept);
      expect(items).toEqual(upTo(pushed).slice(from, cancelled ? from + items.length : pushed));
      expect([!!faulty, cancelled || completed]).toEqual([false, true]);
    }
  });
  fc.assert(property, { seed: 6, numRuns: 200 });
});

it('does not deepen the stack when each item is pushed from inside the one before', () => {
  const relay = new PublishRelay();
  relay.subscribe((n) => n < 100_000 && relay.accept(n + 1));
  const subscriber = relay.skip(100_000).test();
  relay.accept(0);
  subscriber.assertValuesOnly(100_000);
});
