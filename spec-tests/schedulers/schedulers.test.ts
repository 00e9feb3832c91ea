import { Completable, Flowable, Schedulers } from 'millrace';
import { TestScheduler } from 'millrace/testing';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { noop, upTo } from '../operators/models.js';
import { boom, flush, recorder, throwing } from '../operators/support.js';

const { trampoline, microtask, macrotask } = Schedulers;

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
});

it('trampoline runs at once, microtask before the next turn, and macrotask in it', async () => {
  const ran = recorder();
  const done = new Promise((resolve) => macrotask.schedule(() => resolve(ran('macrotask'))));
  microtask.schedule(() => ran('microtask'));
  trampoline.schedule(() => (trampoline.schedule(() => ran('inner')), ran('outer')));
  ran('caller');
  await done;
  expect(ran.calls).toEqual(['outer', 'inner', 'caller', 'microtask', 'macrotask']);
});

describe.each(Object.entries({ trampoline, microtask, macrotask }))('%s', (_, scheduler) => {
  /** Runs `action` in a task, and waits for the tasks that it schedules. */
  const within = (action) => new Promise((done) => scheduler.schedule(() => (action(), scheduler.schedule(done))));

  it('skips a task that was disposed of', async () => {
    const ran = recorder();
    await within(() =>
      upTo(3)
        .map((n) => scheduler.schedule(() => ran(n)))[1]
        .dispose(),
    );
    expect(ran.calls).toEqual([0, 2]);
  });

  it('goes on after a task that throws, and raises its error', async () => {
    const raised = vi.spyOn(globalThis, 'queueMicrotask').mockImplementation(noop);
    await within(() => scheduler.schedule(throwing(boom)));
    expect(raised.mock.calls[0][0]).toThrow(boom);
  });

  it('waits longer than setTimeout can, and can be stopped meanwhile', () => {
    vi.useFakeTimers();
    const ran = recorder();
    scheduler.schedule(ran, 2 ** 32 + 5);
    const stopped = scheduler.schedule(ran, 2 ** 32 + 5);
    vi.advanceTimersByTime(2 ** 32);
    stopped.dispose();
    vi.advanceTimersByTime(4);
    expect(ran.calls).toHaveLength(0);
    vi.advanceTimersByTime(1);
    expect([ran.calls.length, vi.getTimerCount()]).toEqual([1, 0]);
  });

  it("does not follow the wall clock's jumps", () => {
    const YEAR = 365 * 24 * 3600 * 1000;
    const before = scheduler.now();
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() - YEAR });
    expect(scheduler.now()).toBeGreaterThanOrEqual(before);
    vi.setSystemTime(Date.now() + 2 * YEAR);
    expect(scheduler.now()).toBeLessThan(before + YEAR / 2);
  });
});

describe('macrotask', () => {
  it('lets timers run during an endless synchronous stream', async () => {
    let fired = false;
    const startTimer = (n) => n === 0 && setTimeout(() => (fired = true), 1);
    const numbers = Flowable.range(0).observeOn(macrotask).doOnNext(startTimer);
    expect(await numbers.any(() => fired).toPromise()).toBe(true);
  });

  it('gives way to the event loop after each time slice, however few items fit in', async () => {
    let time = 0;
    vi.spyOn(performance, 'now').mockImplementation(() => time);
    const items = Flowable.range(0)
      .observeOn(macrotask)
      .doOnNext(() => (time += 3))
      .test();
    const counts = [];
    for (let turn = 0; turn < 3; turn++) counts.push(await flush().then(() => items.values.length));
    items.cancel();
    expect(counts).toEqual([2, 4, 6]);
  });

  it('works without setImmediate', async () => {
    await flush();
    vi.stubGlobal('setImmediate', undefined);
    expect(await Flowable.just(1, 2).observeOn(macrotask).toList().toPromise()).toEqual([1, 2]);
  });
});

describe('limit', () => {
  function limited(options) {
    const clock = new TestScheduler();
    const scheduler = Schedulers.limit(clock, options);
    const starts = [];
    const note = () => void starts.push(clock.now());
    async function pass(ms) {
      for (let left = ms; left > 0; left -= 50) {
        clock.advanceTimeBy(50);
        await flush();
        clock.advanceTimeBy(0);
      }
    }
    return { clock, scheduler, starts, note, pass };
  }

  it('starts no more than rate tasks in a period, each after its own delay', async () => {
    const { scheduler, starts, note, pass } = limited({ rate: 2, period: 100 });
    [0, 0, 0, 0, 0, 350].forEach((delay) => scheduler.schedule(note, delay));
    await pass(400);
    expect(starts).toEqual([0, 0, 100, 100, 200, 350]);
  });

  it('runs no more than concurrency streams at a time under subscribeOn', async () => {
    const { clock, scheduler, starts, note, pass } = limited({ concurrency: 2 });
    const job = Completable.timer(100, { scheduler: clock }).doOnSubscribe(note).subscribeOn(scheduler);
    const jobs = Completable.merge(upTo(5).map(() => job)).test();
    await pass(300);
    jobs.assertResult();
    expect(starts).toEqual([0, 0, 100, 100, 200]);
  });

  it('frees the place of a stream that is cancelled', async () => {
    const { scheduler, starts, note, pass } = limited({ concurrency: 1 });
    const [first] = upTo(2).map(() => Flowable.never().doOnSubscribe(note).subscribeOn(scheduler).test());
    await pass(50);
    first.cancel();
    await flush();
    await pass(50);
    expect(starts).toEqual([0, 50]);
  });

  it('spends no turn on a task that was disposed of, and keeps no timer for it', async () => {
    const { clock, scheduler, starts, note, pass } = limited({ rate: 1, period: 100 });
    const tasks = upTo(4).map(() => scheduler.schedule(note));
    await pass(50);
    tasks[1].dispose();
    await pass(100);
    tasks[3].dispose();
    expect([starts, clock.pendingTasks]).toEqual([[0, 100], 0]);
  });
});

it('TestScheduler runs tasks by time, and then in the order of scheduling', () => {
  const [clock, ran] = [new TestScheduler(), recorder()];
  clock.schedule(() => ran('c'), 2);
  clock.schedule(() => (ran('a'), clock.schedule(() => ran('d'), 1)), 1);
  clock.schedule(() => ran('b'), 1);
  clock.advanceTimeTo(2);
  expect(ran.calls).toEqual(['a', 'b', 'c', 'd']);
  expect(() => clock.advanceTimeTo(1)).toThrow('time cannot go back');
});
