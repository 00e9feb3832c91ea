// Random pipelines, each with the signals that it gave on RxJava 3.1.5 in virtual time. A case has the pipeline
// (`code`), the subscriber's `[time, amount]` steps (`demand`), the expected `[time, kind, value]` signals (`trace`;
// under bounded demand the last one's time is free), and how many sources may stay subscribed (`openSources`).
import { readFileSync } from 'node:fs';
import { Completable, Flowable, Hooks, Maybe, Single } from 'millrace';
import { TestScheduler } from 'millrace/testing';
import { afterAll, beforeAll, expect, test } from 'vitest';

/** Cases in which we differ on purpose, with what we give instead. */
const DIFFERENCES = {
  // RxJava tells streams of unequal length apart only once both have ended, so an endless one hangs it.
  // Ours answers at the first surplus item.
  3732: [
    [214, 'next', 0],
    [214, 'complete'],
  ],
};

const cases = readFileSync(new URL('fixtures/traces.jsonl', import.meta.url), 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));

const HELPERS = {
  Flowable,
  Single,
  Maybe,
  Completable,
  bit: Number,
  boom: (message) => new Error(message),
  code: ({ kind, value }) => ({ next: value, error: -1, complete: -2 })[kind],
  digest: (items) => items.reduce((hash, item) => (hash * 31 + item) % 9973, items.length),
  failIf(condition, value) {
    if (condition) throw new Error('thrown');
    return value;
  },
};

/** An outside Publisher whose items fall due at set times after the subscription, and then wait for demand. */
class Timeline {
  due = [];
  demand = 0;
  over = false;
  busy = false;

  constructor(subscriber, scheduler, live, [items, endTime, end]) {
    Object.assign(this, { subscriber, live, end });
    live.add(this);
    for (const [time, item] of items) scheduler.schedule(() => this.update(() => this.due.push(item)), time);
    if (end !== 'never') scheduler.schedule(() => this.update(() => (this.over = true)), endTime);
    subscriber.onSubscribe(this);
  }

  request(n) {
    this.update(() => (this.demand += n));
  }

  cancel() {
    this.live.delete(this);
  }

  update(change) {
    change();
    if (this.busy) return;
    this.busy = true;
    for (; this.live.has(this) && this.demand > 0 && this.due.length > 0; this.demand--) {
      this.subscriber.onNext(this.due.shift());
    }
    this.busy = false;
    if (!this.over || this.due.length > 0 || !this.live.delete(this)) return;
    if (this.end === 'complete') this.subscriber.onComplete();
    else this.subscriber.onError(new Error(this.end));
  }
}

function tagsOf(error) {
  if (error instanceof AggregateError) return error.errors.flatMap(tagsOf).sort();
  return [error.name === 'Error' ? error.message : error.name];
}

function replay({ code, demand: [[, initial], ...steps] }) {
  const scheduler = new TestScheduler();
  const live = new Set();
  const trace = [];
  const scope = {
    ...HELPERS,
    scheduler,
    cold: (...plan) =>
      Flowable.from({ subscribe: (subscriber) => void new Timeline(subscriber, scheduler, live, plan) }),
    log: (what) => void trace.push([scheduler.now(), 'log', String(what)]),
  };
  const endTime = () => (initial === 'all' ? scheduler.now() : null);
  let subscription;
  let demand = 0;

  function act(step) {
    if (step === 'cancel') return subscription.cancel();
    const n = step === 'all' ? Infinity : step;
    demand += n;
    if (n > 0) subscription.request(n);
  }

  new Function(...Object.keys(scope), `return ${code}`)(...Object.values(scope)).subscribe({
    onSubscribe(given) {
      subscription = given;
      act(initial);
    },
    onNext: (item) => trace.push([scheduler.now(), --demand < 0 ? 'unrequested' : 'next', item]),
    onError: (error) => trace.push([endTime(), 'error', tagsOf(error).join('+')]),
    onComplete: () => trace.push([endTime(), 'complete']),
  });
  for (const [time, step] of steps) {
    scheduler.advanceTimeTo(time);
    act(step);
  }
  scheduler.advanceTimeTo(60_000);
  return { trace, openSources: live.size };
}

beforeAll(() => Hooks.setErrorHandler(() => {}));
afterAll(() => Hooks.reset());

const nameOf = ({ on, operator }) => `${on}.${operator}`;

test.each([...new Set(cases.map(nameOf))])('%s gives the signals that RxJava gave', (name) => {
  for (const recorded of cases.filter((candidate) => nameOf(candidate) === name)) {
    const { trace, openSources } = replay(recorded);
    const where = `case ${recorded.id}: ${recorded.code}`;
    expect(trace, where).toEqual(DIFFERENCES[recorded.id] ?? recorded.trace);
    expect(openSources, where).toBeLessThanOrEqual(recorded.openSources);
  }
});
