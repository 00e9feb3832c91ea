import fc from 'fast-check';
import { Hooks } from 'millrace';
import { afterEach, expect, it } from 'vitest';
import { MODELLED, UNMODELLED } from './chains/stages.js';
import { World } from './chains/world.js';
import { upTo } from './models.js';

// For a longer search: SEED=2 RUNS=50000 npx vitest run --project unit spec-tests/operators/chains
const SETTINGS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 1000) };

const STAGES = { ...MODELLED, ...UNMODELLED };
const digits = fc.array(fc.nat(9), { maxLength: 10 });

const cases = (stages) =>
  fc.record({
    source: fc.oneof(
      { weight: 8, arbitrary: fc.record({ items: digits, fails: fc.boolean() }) },
      // Longer than the default prefetch.
      { weight: 1, arbitrary: fc.record({ items: fc.nat(300).map((n) => upTo(n + 129)), fails: fc.constant(false) }) },
    ),
    slow: fc.boolean(),
    chain: fc.array(fc.tuple(fc.constantFrom(...stages), fc.integer({ min: 1, max: 4 })), {
      minLength: 1,
      maxLength: 5,
    }),
    // Each is taken in turn: in onSubscribe, in onNext, in an operator's callback, or from outside as time passes.
    actions: fc.array(fc.constantFrom(0, 0, 0, 1, 1, 1, 1, 2, 2, 5, 200, 'excite', 'excite', 'excite', 'cancel'), {
      maxLength: 16,
    }),
  });

function predict({ source, chain }) {
  let outcomes = [{ items: source.items, failed: source.fails }];
  for (const [name, k] of chain) {
    const next = outcomes.flatMap((outcome) => STAGES[name][1](outcome, k));
    outcomes = [...new Map(next.map((outcome) => [JSON.stringify(outcome), outcome])).values()];
  }
  return outcomes;
}

/** Runs a chain to its end or its cancel, and checks everything but the items. */
async function play({ source, slow, chain, actions }) {
  const world = new World();
  Hooks.setDefaultScheduler(world.clock);
  // Each window, group or use of a shared stream has a copy of the source's error, and a cancel may strand several.
  const splits = chain.some(([name]) => /window|group|publish/i.test(name));
  const reported = new Set();
  Hooks.setErrorHandler(({ cause }) => {
    if (!(splits && reported.has(cause))) world.handle(cause);
    reported.add(cause);
  });
  const first = slow ? world.slow(source.items, source.fails) : world.eager(source.items, source.fails);
  const stream = chain.reduce((upstream, [name, k]) => STAGES[name][0](upstream, k, world), first);

  const seen = { items: [], end: undefined };
  const broken = [];
  const left = [...actions];
  let [subscription, requested, depth] = [undefined, 0, 0];

  function act(action = left.shift()) {
    if (seen.end || !subscription || !action) return;
    if (action === 'excite') return [...world.excitable].forEach((signal) => signal());
    if (action === 'cancel') return ((seen.end = 'cancel'), subscription.cancel());
    requested += action;
    subscription.request(action);
  }

  const signal = (record) => (value) => {
    if (depth++ > 0) broken.push('a signal came inside another');
    if (seen.end) broken.push(`a signal came after ${seen.end}`);
    record(value);
    if (seen.items.length > requested) broken.push('an item came without demand');
    act();
    depth--;
  };

  world.onPoke = () => act();
  stream.subscribe({
    onSubscribe: signal((given) => (subscription = given)),
    onNext: signal((item) => seen.items.push(item)),
    onError: signal((error) => ((seen.end = 'error'), world.handle(error))),
    onComplete: signal(() => (seen.end = 'complete')),
  });

  async function pass(ms) {
    await new Promise(process.nextTick);
    world.clock.advanceTimeBy(ms);
  }
  for (; left.length > 0 && !seen.end; await pass(1)) act();
  // The rest is asked for item by item, or all at once.
  const oneByOne = actions.length % 2 === 0;
  for (let turn = 0; turn < 20_000 && !seen.end; turn++, await pass(10)) {
    if (seen.items.length === requested) act(oneByOne ? 1 : Infinity);
  }
  for (let turn = 0; turn < 2 * chain.length; turn++) await pass(0);

  expect(broken).toEqual([]);
  expect(seen.end, 'how the stream ended').toBeDefined();
  expect({ held: world.held, timers: world.clock.pendingTasks }).toEqual({ held: 0, timers: 0 });
  expect(
    [...world.errors].filter(([, times]) => times !== 1),
    'errors that were lost or seen twice',
  ).toEqual([]);
  return seen;
}

afterEach(Hooks.reset);

it('random chains match the array model, and leave nothing behind', { timeout: 0 }, async () => {
  const property = fc.asyncProperty(cases(Object.keys(MODELLED)), async (example) => {
    const { items, end } = await play(example);
    const outcomes = predict(example);
    if (end !== 'cancel') expect(outcomes).toContainEqual({ items, failed: end === 'error' });
    else expect(outcomes.map((outcome) => outcome.items.slice(0, items.length))).toContainEqual(items);
  });
  await fc.assert(property, SETTINGS);
});

it(
  'random chains that go by time and demand end, keep the rules, and leave nothing behind',
  { timeout: 0 },
  async () => {
    const stages = [...Object.keys(STAGES), ...Object.keys(UNMODELLED)];
    await fc.assert(
      fc.asyncProperty(cases(stages), async (example) => void (await play(example))),
      SETTINGS,
    );
  },
);
