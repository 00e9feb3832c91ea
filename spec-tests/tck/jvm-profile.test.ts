import { processorTests, publisherTests, subscriberTests, verifyProcessor, verifyPublisher } from 'millrace/tck';
import { expect, it } from 'vitest';
import { Hot, Lockstep, Log, Unicast } from './subjects/processors.mjs';
import { Counter, counting } from './subjects/publishers.mjs';
import { Reader } from './subjects/subscribers.mjs';
import { expectOk, quick, runOne } from './support.js';

const publisher = (Kind, traits) => (options) => publisherTests({ ...counting(Kind), ...traits, ...options });
const processor = (Kind, traits) => (options) =>
  processorTests({ createProcessor: () => new Kind(), ...traits, ...options });

class LazyEnd extends Counter {
  end = () => this.demand > 0 && super.end();
}
class OwnWords extends Counter {
  refuse = () => this.fail(new RangeError('the amount must be positive'));
}
class InStep extends Lockstep {
  waiting = [];
  onNext = (item) => (this.waiting.push(item), this.refill());
  refill() {
    if (this.waiting.length > 0 && this.wanted() > this.items.length) super.onNext(this.waiting.shift());
    else super.refill();
  }
}
class Quitter extends Reader {
  want = () => this.subscription.cancel();
}

it.each([
  ['an error that waits for a request', publisher(LazyEnd), 'spec104', 'failed'],
  ['a refusal that waits for a request', publisher(LazyEnd), 'mayReject', 'failed'],
  ['a message in other words', publisher(OwnWords), 'SpecificMessage', 'skipped'],
  ['a Publisher that is too short', publisher(Counter, { maxElements: 4 }), 'spec101', 'skipped'],
  ['a Processor that stays subscribed', processor(Log), 'HappyPath', 'failed'],
  ['lockstep that is not declared', processor(InStep), 'LongAgo', 'failed'],
  ['an error that waits behind an item', processor(Log), 'OnAllItsSubscribers', 'failed'],
  ['a Processor that cannot hold items', processor(Hot, { hot: true }), 'spec101', 'failed'],
])('takes back the allowance for %s', async (_, tests, part, status) => {
  expect((await runOne(tests(quick), part)).status).toBe('passed');
  expect((await runOne(tests({ ...quick, profile: 'jvm' }), part)).status).toBe(status);
});

it.each([
  ['maxSubscribers', processor(Unicast), 'LongAgo'],
  ['a request', (options) => subscriberTests({ createSubscriber: () => new Quitter(), ...options }), 'spec201'],
])('fails where it would skip, for lack of %s', async (cure, tests, part) => {
  expect((await runOne(tests(quick), part)).status).toBe('skipped');
  expect(await runOne(tests({ ...quick, profile: 'jvm' }), part)).toMatchObject({
    status: 'failed',
    message: expect.stringContaining(cure),
  });
});

it('passes subjects that do all that the JVM kit asks', async () => {
  class Tidy extends Lockstep {
    subscribe(subscriber) {
      super.subscribe(subscriber);
      for (const cursor of this.cursors) {
        cursor.cancel = () => {
          Object.getPrototypeOf(cursor).cancel.call(cursor);
          if (this.cursors.size === 0 && !this.ended) this.upstream?.cancel();
        };
      }
    }
  }
  const options = { ...quick, runs: 5, profile: 'jvm' };
  expectOk(await verifyPublisher({ ...options, ...counting() }));
  expectOk(await verifyProcessor({ ...options, createProcessor: () => new Tidy(), lockstep: true }));
});

it('names the option for lockstep, which works', async () => {
  const judge = (lockstep) => runOne(processor(InStep)({ ...quick, profile: 'jvm', lockstep }), 'LongAgo');
  expect((await judge(false)).message).toContain('set lockstep');
  expect((await judge(true)).status).toBe('passed');
});

it('is the only profile', () => {
  expect(() => publisher(Counter)({ profile: 'java' })).toThrow(`profile must be 'jvm' or left out, not "java"`);
});
