import fc from 'fast-check';
import { Flowable, Hooks } from 'millrace';
import { afterEach, expect, it } from 'vitest';
import { slicing } from '../../src/run/slice.js';
import { noop, same } from './models.js';
import { boom, flush, throwing } from './support.js';

const SETTINGS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 600) };

const never = () => Flowable.never();

const SPLITTERS = {
  groupBy: (s) => s.groupBy((n) => n % 3),
  maxGroups: (s) => s.groupBy((n) => n >> 2, { maxGroups: 1 }),
  maxIdle: (s) => s.groupBy((n) => n % 3, { maxIdle: 1 }),
  window: (s) => s.window(4),
  overlapping: (s) => s.window(4, { skip: 2 }),
  windowTime: (s) => s.windowTime(1, { maxSize: 5 }),
  windowWhen: (s) => s.windowWhen(Flowable.interval(1)),
  windowToggle: (s) => s.windowToggle([0, 1], never),
  groupJoin: (s) => Flowable.just(0, 1).groupJoin(s, never, never, (_, group) => group),
};

const BETWEEN = {
  nothing: same,
  hide: (s) => s.hide(),
  rebatchRequests: (s) => s.rebatchRequests(2),
  delay: (s) => s.delay(0),
};

const CONSUMERS = {
  flatMap: (s, read) => s.flatMap(read),
  concatMap: (s, read) => s.concatMap(read),
  switchMap: (s, read) => s.switchMap(read),
  mapAsync: (s, read) => s.mapAsync((part) => read(part).forEach(noop), { concurrency: 3 }),
  'mapAsync with its signal': (s, read) => s.mapAsync((part, { signal }) => read(part).forEach(noop, { signal })),
  keys: (s) => s.map(() => 0),
  forEach: same,
};

const oneOf = (table) => fc.constantFrom(...Object.keys(table));

afterEach(() => {
  slicing.forced = false;
  Hooks.reset();
});

it('an aborted run of windows or groups has released its resources, inside out, when it settles', async () => {
  const example = fc.record({
    splitter: oneOf(SPLITTERS),
    between: oneOf(BETWEEN),
    consumer: oneOf(CONSUMERS),
    pauses: fc.boolean(),
    from: fc.constantFrom('the source', 'an emission', 'a reader', 'outside'),
    step: fc.nat(12),
  });
  const property = fc.asyncProperty(example, async ({ splitter, between, consumer, pauses, from, step }) => {
    const events = [];
    const acquired = [];
    const controller = new AbortController();
    const { signal } = controller;
    let steps = 0;
    const at = (place) => () => void (place === from && steps++ === step && controller.abort());
    const guarded = (name, stream, turns) =>
      Flowable.using(
        () => acquired.unshift(name),
        () => stream,
        async () => {
          events.push(`${name} begins`);
          for (let turn = 0; turn < turns; turn++) await flush();
          events.push(`${name} ends`);
        },
      );
    Hooks.setErrorHandler(({ cause }) => events.push(cause));
    slicing.forced = pauses;

    const source = guarded('inner', Flowable.range(0, 40).concatWith(never()).doOnNext(at('the source')), 3);
    const parts = BETWEEN[between](guarded('middle', SPLITTERS[splitter](source), 1)).doOnNext(at('an emission'));
    const read = (part) => part.doOnNext(at('a reader'));
    const results = guarded('outer', CONSUMERS[consumer](parts, read), 1);
    const visit = consumer === 'forEach' ? (part) => read(part).forEach(noop, step % 2 ? { signal } : {}) : noop;
    const done = results.forEach(visit, { signal, grace: 5000 }).catch(({ name }) => [...events, name]);
    for (let turn = 0; turn < (from === 'outside' ? step : 60) && !signal.aborted; turn++) await flush();
    controller.abort();

    const seen = await done;
    expect(seen).toEqual([...acquired.flatMap((name) => [`${name} begins`, `${name} ends`]), 'AbortError']);
    for (let turn = 0; turn < 5; turn++) await flush();
    expect(events).toEqual(seen.slice(0, -1));
  });
  await fc.assert(property, SETTINGS);
});

it.each([
  ['reads its only window', (windows) => windows.take(1).flatMap(same)],
  ['reads a part of that', (windows) => windows.take(1).flatMap((window) => window.take(1))],
  ['reads none', (windows) => windows.take(1).map(() => 0)],
])('a run that %s settles after the release', async (_, consume) => {
  let released = false;
  const release = () => flush().then(() => (released = true));
  await consume(Flowable.using(noop, () => Flowable.range(0), release).window(3)).forEach(noop);
  expect(released).toBe(true);
});

const READERS = {
  'with its signal': (part, { signal }) => part.forEach(noop, { signal }),
  'without one': (part) => part.forEach(noop),
};

const STOPS = {
  takeUntil: (parts, read) => parts.mapAsync(read).takeUntil(flush()),
  timeout: (parts, read) => parts.mapAsync(read).timeout(1),
  'a call that fails': (parts, read) =>
    parts.mapAsync((part, call) => (call.index === 0 ? read(part, call) : flush().then(throwing(boom))), {
      concurrency: 2,
      ordered: false,
    }),
};

const cases = ['groupBy', 'overlapping'].flatMap((splitter) =>
  Object.keys(STOPS).flatMap((stop) => Object.keys(READERS).map((reader) => [splitter, stop, reader])),
);

it.each(cases)(
  '%s, stopped by %s while a callback reads %s, settles after the release',
  async (splitter, stop, reader) => {
    const events = [];
    const release = () => flush().then(() => events.push('released'));
    Hooks.setErrorHandler(({ cause }) => events.push(cause));
    const source = Flowable.using(noop, () => Flowable.range(0, 3).concatWith(never()), release);
    await STOPS[stop](SPLITTERS[splitter](source), READERS[reader]).forEach(noop, { grace: Infinity }).catch(noop);
    expect(events).toEqual(['released']);
    await flush();
    expect(events).toEqual(['released']);
  },
);
