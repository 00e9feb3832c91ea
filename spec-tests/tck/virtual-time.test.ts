import { Flowable } from 'millrace';
import { operatorTests, verifyOperator } from 'millrace/tck';
import { describe, expect, it } from 'vitest';
import { lift, Relay } from './subjects/operators.mjs';
import { Delayed, delayedModel, liftTimed, PAUSE, Watchdog, watchdogModel } from './subjects/timed.mjs';
import { expectOk, resultOf, runOne, skipped, WITHOUT_COLLECTION } from './support.js';

const timed = { seed: 1, runs: 30, virtualTime: true, skip: WITHOUT_COLLECTION };
const same = (items) => items;
const tests = (Stage, options) => operatorTests(liftTimed(Stage), { ...timed, ...options });

describe('a correct operator passes in virtual time', () => {
  it('with both models', async () => {
    const options = { model: same, timedModel: delayedModel, drainsBeforeError: true, maxReadAhead: 16, strict: true };
    const report = await verifyOperator(liftTimed(Delayed), { ...timed, ...options, skip: {} });
    expectOk(report);
    expect(skipped(report)).toEqual([]);
  });

  it.each([{}, { model: same }, { timedModel: watchdogModel }])('though it times out: %o', async (options) => {
    expectOk(await verifyOperator(liftTimed(Watchdog), { ...timed, ...options }));
  });

  it('when it waits on promises between its tasks', async () => {
    const sleep = (scheduler) => new Promise((resolve) => scheduler.schedule(resolve, PAUSE / 2));
    const twoNaps = (source, { scheduler }) =>
      Flowable.from(source).mapAsync(
        (n) =>
          sleep(scheduler)
            .then(() => sleep(scheduler))
            .then(() => n),
        { concurrency: 16 },
      );
    const timedModel = (items, end) => delayedModel(items, end).items;
    const result = await runOne(operatorTests(twoNaps, { ...timed, timedModel, shared: true }), 'TimedModel');
    expect(result).toMatchObject({ status: 'passed' });
  });

  it('when it only reads the clock, which need not start at 0', async () => {
    const stamp = (source, { scheduler }) => Flowable.from(source).map(() => scheduler.now());
    const verdict = async (timedModel) =>
      (await runOne(operatorTests(stamp, { ...timed, timedModel }), 'TimedModel')).status;
    expect(await verdict((items, _, start) => items.map(({ time }) => ({ value: start + time, time })))).toBe('passed');
    expect(await verdict((items) => items.map(({ time }) => ({ value: time, time })))).toBe('failed');
  });
});

describe('a fault in the use of time is found', () => {
  it.each([
    [
      'after cancel',
      class extends Watchdog {
        cancel = () => Relay.prototype.cancel.call(this);
      },
    ],
    [
      'after onComplete',
      class extends Watchdog {
        finish = () => !this.done && (this.done = true);
      },
    ],
    [
      'after cancel',
      class extends Delayed {
        stopTasks() {}
      },
    ],
    [
      'after cancel',
      class extends Delayed {
        onNext = (item) => (this.done ? this.scheduler.schedule(() => {}, 1) : super.onNext(item));
      },
    ],
  ])('a task that is left %s: %#', async (when, Stage) => {
    const { message } = await runOne(tests(Stage), 'LeaveNoTask');
    expect(message).toMatch(new RegExp(`a task for \\d+ ms was still scheduled after (cancel|onError|onComplete)`));
    expect(message).toContain(when);
  });

  it.each([
    [
      'is a millisecond early',
      class extends Delayed {
        later = (action) => super.later(action, PAUSE - 1);
      },
      delayedModel,
    ],
    [
      'ends late',
      class extends Delayed {
        onComplete = () => this.later(() => super.onComplete());
      },
      delayedModel,
    ],
    [
      'is never set again',
      class extends Watchdog {
        push = (item) => Relay.prototype.push.call(this, item);
      },
      watchdogModel,
    ],
    [
      'never fires',
      class extends Watchdog {
        expire() {}
      },
      watchdogModel,
    ],
  ])('a timer that %s', async (_, Stage, timedModel) => {
    expect((await runOne(tests(Stage, { timedModel }), 'TimedModel')).message).toMatch(/^Rule 4\.1: the timed model/);
  });

  it.each([
    [
      'emits without demand',
      class extends Delayed {
        hasDemand = () => this.due.length > 0;
      },
      '1.1',
    ],
    [
      'throws',
      class extends Watchdog {
        expire = () => this.missing();
      },
      '1.4',
    ],
    [
      'must run on time',
      class extends Delayed {
        later(action) {
          const due = this.scheduler.now() + PAUSE;
          super.later(() => this.scheduler.now() === due && action());
        }
      },
      '1.5|3.\\d+|4.2',
    ],
  ])('a task that %s, with no timed model', async (_, Stage, rule) => {
    expect((await runOne(tests(Stage), 'ScheduleMustMatch')).message).toMatch(new RegExp(`^Rule (${rule}):`));
  });

  it('on the very edge of a duration that it is told', async () => {
    const spaced =
      (isApart) =>
      (source, { scheduler }) =>
        Flowable.defer(() => {
          let last = -Infinity;
          return Flowable.from(source).filter(() => isApart(-last + (last = scheduler.now())));
        });
    const timedModel = (items) => items.filter(({ time }, at) => at === 0 || time - items[at - 1].time >= 777);
    const verdict = async (isApart) =>
      (await runOne(operatorTests(spaced(isApart), { ...timed, timedModel, durations: [777] }), 'TimedModel')).status;
    expect([await verdict((gap) => gap >= 777), await verdict((gap) => gap > 777)]).toEqual(['passed', 'failed']);
  });

  it('and time shrinks with the schedule', async () => {
    class Patient extends Watchdog {
      push = (item) => (this.disarm(), Relay.prototype.push.call(this, item));
    }
    expect((await runOne(tests(Patient, { timedModel: watchdogModel }), 'TimedModel')).message).toMatchInlineSnapshot(`
      "Rule 4.1: the timed model expects [0 at 0 ms] and an error at 100 ms, but the operator gave [0 at 0 ms] and onComplete at 100 ms
      Upstream: [0], then complete; ready at 0, 100 ms
      Timeline:
        subscribe()
          upstream: onSubscribe()
            onSubscribe()
              request(20000)
                upstream: request(20000)
                  upstream: onNext(0)
                    onNext(0)
        request(1)
          upstream: request(1)
      At 100 ms:
        upstream: onComplete()
          onComplete()
      Repeat with seed 1 and 30 runs."
    `);
  });
});

describe('the options of virtual time', () => {
  it.each([
    [{ timedModel: same }, 'timedModel needs virtualTime: true'],
    [{ virtualTime: true, durations: [0] }, 'durations must be an array of milliseconds above 0'],
    [{ ...timed, timedModel: () => [1] }, 'timedModel must return an array of { value, time }'],
  ])('are refused when wrong: %o', async (options, message) => {
    await expect(verifyOperator(lift(Relay), options)).rejects.toThrow(message);
  });

  it('say so when the operator ignores the scheduler', async () => {
    expect(resultOf(await verifyOperator(lift(Relay), timed), 'LeaveNoTask').message).toContain(
      'never used the scheduler',
    );
  });

  it('leave the second parameter alone when they are not given', async () => {
    const operator = (source, Stage = Relay) => lift(Stage)(source);
    expect((await runOne(operatorTests(operator, { settle() {} }), 'MatchTheModel')).status).toBe('passed');
  });
});
