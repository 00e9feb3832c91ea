import { Flowable, Hooks, Single, UndeliverableError } from 'millrace';
import { TestPublisher, TestScheduler } from 'millrace/testing';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { same } from './models.js';
import { bang, boom, clock, hooked, recorder, throwing, useVirtualTime } from './support.js';

useVirtualTime();
afterEach(() => vi.restoreAllMocks());

describe('log', () => {
  function linesOf(stream, use) {
    const lines = [];
    use(stream.log('a', { logger: (...parts) => lines.push(parts.join(' ')) }));
    return lines;
  }

  it('shows every signal, request and cancel', () => {
    const start = ['[a] onSubscribe', '[a] request 1', '[a] onNext 7'];
    expect(linesOf(Flowable.just(7), (s) => s.test(1))).toEqual([...start, '[a] onComplete']);
    expect(linesOf(Flowable.just(7, 8), (s) => s.test(1).cancel())).toEqual([...start, '[a] cancel']);
    expect(linesOf(Flowable.error(boom), (s) => s.test(0))).toEqual(['[a] onSubscribe', '[a] onError Error: boom']);
  });

  it('prints to the console, where its label is no format string', () => {
    const printed = vi.spyOn(console, 'log').mockImplementation(() => {});
    Flowable.just(7).log('%d').test();
    expect(printed).toHaveBeenCalledWith('%s', '[%d] onNext', 7);
  });
});

describe('meter', () => {
  it('tells the count, the rate, the demand and which side is being waited for', () => {
    const [source, report] = [new TestPublisher(), recorder()];
    const subscriber = Flowable.from(source).meter(report, { every: 500 }).test(3);
    source.next(1, 2);
    clock.advanceTimeBy(500);
    source.next(3);
    clock.advanceTimeBy(500);
    subscriber.cancel();
    expect(report.calls).toEqual([
      { count: 2, rate: 4, elapsed: 500, demand: 1, waitingFor: 'source', done: false },
      { count: 3, rate: 2, elapsed: 1000, demand: 0, waitingFor: 'consumer', done: false },
      { count: 3, rate: 3, elapsed: 1000, demand: 0, waitingFor: 'nothing', done: true },
    ]);
  });

  it('reports on a synchronous stream, which lets no timer fire', () => {
    let time = 0;
    const scheduler = { now: () => time, schedule: (task, delay) => clock.schedule(task, delay) };
    const report = recorder();
    Flowable.range(0, 3000)
      .doOnNext(() => time++)
      .meter(report, { scheduler })
      .test();
    expect(report.calls.map(({ count, done }) => [count, done])).toEqual([
      [1024, false],
      [2048, false],
      [3000, true],
    ]);
  });
});

describe('the lifecycle callbacks', () => {
  it('run in order around the outcome of a Single', () => {
    const steps = recorder();
    const names = ['doOnSubscribe', 'doOnSuccess', 'doOnTerminate', 'doAfterSuccess', 'doAfterTerminate', 'doFinally'];
    const single = names.reduce((stream, name) => stream[name](() => steps(name)), Single.just(1));
    single.subscribe(() => steps('item'));
    expect(steps.calls).toEqual([...names.slice(0, 3), 'item', ...names.slice(3).reverse()]);
  });

  it('send to the hook what they throw once the stream is over', () => {
    Flowable.just(1).doFinally(throwing(boom)).test().assertResult(1);
    Flowable.never().doOnCancel(throwing(bang)).test().cancel();
    expect(hooked()).toEqual([boom, bang]);
  });

  it('keep both errors if doOnError throws', () => {
    expect(Flowable.error(boom).doOnError(throwing(bang)).test().errors[0].errors).toEqual([boom, bang]);
  });
});

describe('Hooks', () => {
  const loseAnError = () => Flowable.empty().doFinally(throwing(boom)).test();

  it('warn of an undeliverable error by default', () => {
    const warned = vi.spyOn(console, 'warn').mockImplementation(() => {});
    Hooks.setErrorHandler(undefined);
    loseAnError();
    expect(warned.mock.calls).toEqual([[expect.any(UndeliverableError)]]);
    expect(warned.mock.calls[0][0].cause).toBe(boom);
  });

  it('replace the default scheduler from the next subscription on, but not one that was given', () => {
    const [other, given] = [new TestScheduler(), new TestScheduler()];
    const timers = Flowable.merge([Flowable.timer(1), Flowable.timer(1, { scheduler: given })]);
    Hooks.setDefaultScheduler(other);
    timers.test();
    expect([clock, other, given].map(({ pendingTasks }) => pendingTasks)).toEqual([0, 1, 1]);
  });

  it('show each stream as it is built, until they are reset', () => {
    const names = recorder();
    Hooks.setAssemblyHandler((publisher, name) => (names(name), publisher));
    Flowable.range(1, 2).map(same).toList().test().assertResult([1, 2]);
    Hooks.reset();
    Flowable.just(1);
    expect(names.calls).toEqual(['range', 'map', 'toList']);
  });

  it('can put an outside Publisher in the place of each stream', () => {
    let subscriptions = 0;
    Hooks.setAssemblyHandler((publisher) => ({ subscribe: (to) => (subscriptions++, publisher.subscribe(to)) }));
    Flowable.range(1, 2).map(same).toList().test().assertResult([1, 2]);
    expect(subscriptions).toBe(3);
  });
});
