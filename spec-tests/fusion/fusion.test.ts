import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { Flowable, Hooks } from 'millrace';
import { SKIP, stage, STOP } from 'millrace/kit';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { tuning } from '../../src/fusion/profile.js';
import { Source, SOURCE } from '../../src/kit/source.js';

const USUAL_TUNING = { ...tuning };
let compilations;

beforeEach(() => {
  compilations = [];
  const construct = (target, args) => (compilations.push(args.at(-1)), new target(...args));
  vi.stubGlobal('Function', new Proxy(Function, { construct }));
});

afterEach(() => {
  vi.unstubAllGlobals();
  Object.assign(tuning, USUAL_TUNING);
  Hooks.reset();
});

/** Passes every signal and request on untouched, but is not a stage: what follows it is a run of its own. */
class Seam extends Source {
  name = 'seam';

  constructor(source) {
    super();
    this.source = source;
  }

  attach(sink) {
    this.source.attach({
      run: sink.run,
      onSubscribe: (subscription) => sink.onSubscribe(subscription),
      onNext: (item) => sink.onNext(item),
      onError: (error) => sink.onError(error),
      onComplete: () => sink.onComplete(),
    });
  }
}

const STAGES = {
  map: (stream, k, spy) => stream.map(spy((n, index) => n + k + index)),
  mapToNull: (stream, k, spy) => stream.map(spy((n) => (n === 20 + k ? null : n))),
  mapNotNull: (stream, k, spy) => stream.mapNotNull(spy((n) => (n % 5 === k ? [null, undefined][n & 1] : n))),
  tryMap: (stream, k, spy) =>
    stream.tryMap(
      (n) => (n % 7 === k ? JSON.parse('') : n),
      spy(() => {}),
    ),
  filter: (stream, k, spy) => stream.filter(spy((n) => n % 3 !== k % 3)),
  doOnNext: (stream, _k, spy) => stream.doOnNext(spy(() => 'ignored')),
  scan: (stream, _k, spy) => stream.scan(spy((total, n) => (total + n) % 31)),
  scanFromSeed: (stream, k, spy) =>
    stream.scan(
      spy((total, n) => (total + n) % 31),
      k,
    ),
  take: (stream, k) => stream.take(1 + 4 * k),
  takeWhile: (stream, k, spy) => stream.takeWhile(spy((n) => n !== 25 + k)),
  skip: (stream, k) => stream.skip(k),
  skipWhile: (stream, k, spy) => stream.skipWhile(spy((n) => n < 3 * k)),
  distinct: (stream, _k, spy) => stream.distinct(spy((n) => n % 17)),
  distinctUntilChanged: (stream, _k, spy) => stream.distinctUntilChanged(spy((n) => n >> 1)),
  stage: (stream, k, spy) =>
    Flowable.from(stage('custom', stream, () => spy((n) => (n === k ? SKIP : n === 28 ? STOP : n)))),
};

const ENDS = {
  none: (stream) => stream,
  reduce: (stream, spy) =>
    stream.reduce(
      spy((total, n) => total + n),
      0,
    ),
  reduceFromFirst: (stream, spy) => stream.reduce(spy((total, n) => total + n)),
  collect: (stream, spy) =>
    stream.collect(
      () => [],
      spy((list, n) => list.push(n)),
    ),
};

const SOURCES = {
  array: (items) => Flowable.from(items),
  range: (items) => Flowable.range(3, items.length),
  nested: (items) => Flowable.just(items.slice(0, 9), items.slice(9)).concatMap((part) => part),
  withNull: (items) => Flowable.from([...items, null, 1]),
  watched: (items, log) =>
    Flowable.from(items)
      .doOnRequest((n) => log.push(['request', n]))
      .doOnCancel(() => log.push(['cancel'])),
  failing: (items) =>
    Flowable.from(items)
      .concatWith(Flowable.error(new Error('upstream')))
      .hide(),
};

const keyOf = (table) => fc.constantFrom(...Object.keys(table));
const amount = fc.oneof({ arbitrary: fc.integer({ min: 1, max: 6 }), weight: 8 }, fc.constant(Infinity));

const scenario = fc.record({
  source: keyOf(SOURCES),
  items: fc.array(fc.nat(30), { maxLength: 40, size: 'max' }),
  stages: fc.array(fc.tuple(keyOf(STAGES), fc.nat(4)), { minLength: 1, maxLength: 6 }),
  end: keyOf(ENDS),
  early: fc.option(amount),
  later: fc.array(amount, { maxLength: 12 }),
  // What the nth callback, or the nth onNext among them, does besides its work.
  mischief: fc.array(
    fc.tuple(fc.nat(80), fc.oneof({ arbitrary: amount, weight: 4 }, fc.constantFrom('cancel', 'throw'))),
  ),
});

/** Everything that can be seen of one run: callbacks with their arguments, signals, requests and lost errors. */
function observe({ source, items, stages, end, early, later, mischief }, join) {
  const log = [];
  const deeds = new Map(mischief);
  let subscription;
  let calls = 0;
  Hooks.setErrorHandler(({ cause }) => log.push(['lost', cause.message]));

  function misbehave() {
    const deed = deeds.get(calls++);
    if (deed === 'throw') throw new Error('callback');
    if (deed === 'cancel') subscription.cancel();
    else if (deed !== undefined) subscription.request(deed);
  }

  const spyAt =
    (at) =>
    (fn) =>
    (...args) => {
      log.push([at, JSON.stringify(args)]);
      misbehave();
      return fn(...args);
    };

  let stream = SOURCES[source](items, log);
  stages.forEach(([name, k], at) => (stream = STAGES[name](join(stream), k, spyAt(at))));
  ENDS[end](join(stream), spyAt('end')).subscribe({
    onSubscribe(given) {
      subscription = given;
      if (early !== null) given.request(early);
    },
    onNext: spyAt('next')(() => {}),
    onError: (error) => log.push(['error', error.message]),
    onComplete: () => log.push(['complete']),
  });
  for (const n of later) {
    log.push(['asks', n]);
    subscription.request(n);
  }
  return log;
}

const fused = (stream) => stream;
const unfused = (stream) => new Flowable(new Seam(stream[SOURCE]));

describe('fusion cannot be observed', () => {
  function agreesWithUnfused(arrange) {
    const property = fc.property(scenario, fc.integer({ min: 2, max: 12 }), (plan, switchAfter) => {
      Hooks.setCodeGeneration(false);
      const expected = observe(plan, unfused);
      arrange(switchAfter);
      expect(observe(plan, fused)).toEqual(expected);
    });
    fc.assert(property, { seed: 2026, numRuns: Number(process.env.RUNS ?? 1000) });
  }

  function compileAfter(items) {
    Hooks.setCodeGeneration(true);
    Object.assign(tuning, { sample: items, hot: 0 });
  }

  test('on the plain path', () => {
    agreesWithUnfused(() => {});
    expect(compilations).toEqual([]);
  });

  test('in the compiled loop', () => {
    agreesWithUnfused(() => compileAfter(1));
    expect(compilations.length).toBeGreaterThan(400);
  });

  test('when the switch comes mid-stream', () => {
    agreesWithUnfused(compileAfter);
    expect(compilations.length).toBeGreaterThan(200);
  });
});

describe('compiling', () => {
  const perRequest = (length, offset) =>
    Flowable.range(0, length)
      .filter((n) => n % 2 === 1)
      .map((n) => n + offset)
      .reduce((total, n) => total + n, 0);

  test('is never paid for by short pipelines', () => {
    for (let offset = 0; offset < 5000; offset++)
      perRequest(10, offset)
        .test()
        .assertResult(25 + 5 * offset);
    expect(compilations).toEqual([]);
  });

  test('is paid for once by a pipeline that is built anew for each request', () => {
    for (let offset = 0; offset < 50; offset++)
      perRequest(20_000, offset)
        .test()
        .assertResult(1e8 + 1e4 * offset);
    expect(compilations).toHaveLength(1);
  });

  test('gives pipelines of one shape but other callbacks a loop each', () => {
    Flowable.range(0, 20_000)
      .map((n) => n * 3)
      .count()
      .test()
      .assertResult(20_000);
    Flowable.range(0, 20_000)
      .map((n) => n * 5)
      .count()
      .test()
      .assertResult(20_000);
    expect(compilations).toHaveLength(2);
  });

  test('puts no name, value or callback into the code', () => {
    const marked = stage('*/ marker', Flowable.range(0, 20_000), () => (n) => `marker ${n}`);
    Flowable.from(marked)
      .scan((_, text) => text, 'marker')
      .take(19_997)
      .count()
      .test()
      .assertResult(19_997);
    expect(compilations).toHaveLength(1);
    expect(compilations[0]).not.toMatch(/marker|19997/);
  });

  test('is not needed: a runtime that forbids it gets the same result', () => {
    const program = `import { Flowable } from 'millrace';
      Flowable.range(0, 1e5).filter((n) => n % 2).map((n) => n + 1).sum().subscribe(console.log);`;
    const flags = ['--disallow-code-generation-from-strings', '--input-type=module'];
    expect(execFileSync(process.execPath, [...flags, '-e', program], { encoding: 'utf8' })).toContain('2500050000');
  });

  test('copes with a chain of a thousand stages', () => {
    let stream = Flowable.range(0, 10_000);
    for (let n = 0; n < 1000; n++) stream = stream.map((m) => m + 1);
    stream.lastOrError().test().assertResult(10_999);
  });
});
