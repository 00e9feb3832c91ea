import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Flowable } from 'millrace';
import { heartbeat } from '../dist/heartbeat.js';
import { operatorTests } from 'millrace/tck';
import { TestScheduler } from 'millrace/testing';

const PERIOD = 100;

/** The items on time, and a beat at each whole period after the item before. */
function timedModel(items, end) {
  const output = [];
  let last = 0;
  for (const item of [...items, { time: end }]) {
    for (let time = last + PERIOD; time <= item.time; time += PERIOD) output.push({ value: 'beat', time });
    if ('value' in item) output.push(item);
    last = item.time;
  }
  return { items: output, end };
}

const subject = (source, { scheduler }) => heartbeat(PERIOD, 'beat', { scheduler })(source);
const options = { virtualTime: true, timedModel, maxReadAhead: 1, strict: true };
for (const { name, run } of operatorTests(subject, options)) test(name, run);

test('beats only for a subscriber that is waiting', () => {
  const scheduler = new TestScheduler();
  const beats = heartbeat(PERIOD, 'beat', { scheduler });
  const subscriber = Flowable.never().compose(beats).test(1);
  scheduler.advanceTimeBy(10 * PERIOD);
  subscriber.requestMore(5).assertValuesOnly('beat');
});

test('refuses a bad period at once', () => {
  assert.throws(() => heartbeat(0, 'beat'), RangeError);
});
