import { AsyncLocalStorage } from 'node:async_hooks';
import { Flowable, Hooks } from 'millrace';
import { operator, producer, Queue, Timer } from 'millrace/kit';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { slicing } from '../../src/run/slice.js';
import { noop, upTo } from '../operators/models.js';
import { clock } from './entries.js';
import { TABLE } from './table/index.js';

// What a run promises, for each source and operator in the table. The entries hand their subjects to the conformance
// kit, which is replaced here by something that collects them.

const found = vi.hoisted(() => []);
vi.mock('millrace/tck', async (original) => ({
  ...(await original()),
  verifyOperator: (apply, traits) => void found.push({ apply, ...traits }),
  verifyPublisher: (traits) => void found.push(traits),
  verifyBiPublisher: noop,
  tupleView: (pairs) => pairs.toFlowable(),
  verifyProcessor: noop,
}));

/** An outside author's operator, which hands each item on a little later, from a callback of its own. */
const relayed = (source) =>
  operator('relayed', source, (out, upstream) => {
    const held = new Queue();
    const timer = new Timer(out);
    out.holds(() => held);
    function pass() {
      while (held.size > 0 && !out.closed) out.push(held.shift());
      if (upstream.ending !== undefined) out.end(upstream.takeEnding());
    }
    return { next: (item) => (held.push(item), timer.start(0, pass)), ended: () => timer.start(0, pass) };
  });

const counting = (n) =>
  producer('counting', (out) => ({
    pull() {
      while (out.ready && n-- > 0) out.push(n);
      if (n < 0) out.complete();
    },
  }));

const subjects = [
  ['an operator of the kit', { apply: relayed, model: (items) => items }],
  ['a source of the kit', { createPublisher: counting }],
];
for (const [method, entry] of TABLE) {
  await entry({});
  subjects.push(...found.splice(0).map((subject) => [method, subject]));
}
const operators = subjects.filter(([, { apply }]) => apply);
const sources = subjects.filter(([method, { createPublisher }]) => createPublisher && !/#|^new/.test(method));

async function pass(turns) {
  for (let turn = 0; turn < turns; turn++) {
    await new Promise(setImmediate);
    clock.advanceTimeBy(10);
  }
}

const MANY = 600;

/** Consumes a stream until `stop` is called, which resolves when the consumer's promise has settled. */
function consume(stream, onItem = noop) {
  const controller = new AbortController();
  let settled = false;
  const done = Flowable.from(stream).take(MANY).forEach(onItem, { signal: controller.signal });
  done.catch(noop).then(() => (settled = true));
  return {
    async stop() {
      controller.abort();
      while (!settled) await pass(1);
    },
  };
}

/** The methods of the subjects for which `holds` is false. */
async function failing(chosen, holds) {
  const methods = [];
  for (const [method, subject] of chosen) if (!(await holds(subject))) methods.push(method);
  return methods;
}

const store = new AsyncLocalStorage();

describe('a run', () => {
  beforeAll(() => {
    Hooks.setDefaultScheduler(clock);
    Hooks.setErrorHandler(noop);
  });

  afterAll(() => {
    slicing.forced = false;
    store.disable();
    Hooks.reset();
  });

  it('has the whole table to go through', () => {
    expect(operators.length).toBeGreaterThan(300);
    expect(sources.length).toBeGreaterThan(60);
  });

  it('gives way to the event loop', async () => {
    async function givesWay(create) {
      let items = 0;
      const consumer = create(() => void items++);
      // This comes when no microtask is left, and before the event loop's next turn.
      await new Promise((resolve) => queueMicrotask(() => process.nextTick(resolve)));
      const atFirstTurn = items;
      await consumer.stop();
      return atFirstTurn < MANY;
    }
    slicing.forced = true;
    const ofOperators = await failing(operators, ({ apply }) =>
      givesWay((count) => consume(apply(Flowable.range(10, MANY).doOnNext(count)))),
    );
    const ofSources = await failing(sources, ({ createPublisher }) =>
      givesWay((count) => consume(createPublisher(MANY), count)),
    );
    slicing.forced = false;
    expect([...ofOperators, ...ofSources]).toEqual([]);
  });

  it("calls back in the subscriber's context", async () => {
    async function keepsContext(build) {
      const seen = new Set();
      const note = () => void seen.add(store.getStore());
      const emitters = [];
      const input = Flowable.create((emitter) => void emitters.push(emitter))
        .doOnEach(note)
        .doOnRequest(note)
        .doOnCancel(note);
      const consumer = store.run('subscriber', () => consume(Flowable.from(build(input)).doOnEach(note), note));
      await store.run('another', async () => {
        await pass(2);
        for (const emitter of emitters) {
          upTo(3, 10).forEach(emitter.onNext);
          emitter.onComplete();
        }
        await pass(2);
        await consumer.stop();
      });
      seen.delete('subscriber');
      return seen.size === 0;
    }
    expect(await failing(operators, ({ apply }) => keepsContext(apply))).toEqual([]);
    expect(await failing(sources, ({ createPublisher }) => keepsContext(() => createPublisher(3)))).toEqual([]);
  });

  it('settles after the releases', async () => {
    // A virtual clock is never waited for, since it may never move.
    const cancelling = operators.filter(
      ([method, traits]) => traits.cancelsUpstream !== false && !/unsubscribeOn/.test(method),
    );
    const methods = await failing(cancelling, async ({ apply }) => {
      let open = 0;
      const release = () => pass(2).then(() => open--);
      const consumer = consume(
        apply(
          Flowable.using(
            () => open++,
            () => Flowable.just(10).concatWith(Flowable.never()),
            release,
          ),
        ),
      );
      await pass(2);
      await consumer.stop();
      return open === 0;
    });
    expect(methods).toEqual([]);
  });

  it('delivers or discards each item once, where items pass as they are', async () => {
    const make = () => upTo(6, 10).map((n) => Object(n));
    const keeping = operators.filter(([method, { model, cancelsUpstream }]) => {
      // Their entries hand items to `rejects`, add them up, or emit them as keys.
      if (/#(validate|join|groupBy)$/.test(method)) return false;
      const items = make();
      try {
        return (
          cancelsUpstream !== false && model(items).length > 0 && model(items).every((item) => items.includes(item))
        );
      } catch {
        return false;
      }
    });
    expect(keeping.length).toBeGreaterThan(100);
    const methods = await failing(keeping, async ({ apply }) => {
      const times = new Map();
      const account = (item) =>
        Array.isArray(item) ? item.forEach(account) : times.has(item) && times.set(item, times.get(item) + 1);
      const input = Flowable.defer(make)
        .doOnNext((item) => times.set(item, 0))
        .concatWith(Flowable.never());
      const subscriber = Flowable.from(apply(input)).doOnDiscard(account).test(2);
      await pass(3);
      subscriber.cancel();
      await pass(2);
      subscriber.values.forEach(account);
      return [...times.values()].every((count) => count === 1);
    });
    expect(methods).toEqual([]);
  });
});
