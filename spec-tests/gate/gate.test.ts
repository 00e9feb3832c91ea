import { Hooks } from 'millrace';
import { formatReport } from 'millrace/tck';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { methodName, METHODS } from './api.js';
import { clock } from './entries.js';
import { REASONS, TABLE } from './table/index.js';

// `npm run tck` forces a garbage collection for every entry. That takes as long as all other tests together, so
// `npm test` does it only where subscribers are held: in sources and hot streams.
const holdsSubscribers = (method) => !method.includes('#') || /share|publish|replay|cache|Connectable/.test(method);
const NO_COLLECTION = {
  required_spec313_cancelMustMakeThePublisherEventuallyDropAllReferencesToTheSubscriber: 'Left to npm run tck.',
};

const OPTIONS = {
  seed: Number(process.env.SEED ?? 1),
  runs: Number(process.env.RUNS ?? 10),
  strict: true,
  maxItemsAfterCancel: 0,
  settle() {
    clock.advanceTimeBy(50);
    return new Promise(setImmediate);
  },
};

describe('the table', () => {
  const totals = { methods: 0, verifications: 0, passed: 0, failed: 0, skipped: 0 };
  const undeliverable = [];

  beforeAll(() => {
    Hooks.setDefaultScheduler(clock);
    Hooks.setErrorHandler(({ cause }) => undeliverable.push(cause));
  });

  afterAll(() => {
    Hooks.reset();
    const counts = Object.entries(totals).map(([what, count]) => `${count} ${what}`);
    process.stdout.write(`\nConformance: ${counts.join(', ')} (seed ${OPTIONS.seed})\n`);
  });

  it.each([...TABLE])('%s', async (method, entry) => {
    const collects = process.env.npm_lifecycle_event === 'tck' || holdsSubscribers(method);
    const reports = await entry({ ...OPTIONS, skip: collects ? {} : NO_COLLECTION });
    totals.methods++;
    totals.verifications += reports.length;
    for (const { status } of reports.flatMap(({ results }) => results)) totals[status]++;

    for (const [at, { results, seed }] of reports.entries()) {
      const failures = results.filter(({ status }) => status === 'failed');
      if (failures.length > 0) expect.fail(`Verification ${at + 1}:\n${formatReport({ results: failures, seed })}`);
    }
    // An upstream's error may come after a cancel. Any other has no business in the hook.
    const strays = undeliverable.splice(0).filter(({ name }) => name !== 'TestError' && name !== 'Failure');
    expect(strays).toEqual([]);
    clock.advanceTimeBy(1000);
    expect(clock.pendingTasks).toBe(0);
  });
});

describe('the public API', () => {
  it('has an entry or a reason for every method', () => {
    expect(METHODS.filter((method) => !TABLE.has(method) && !REASONS[method] && !REASONS[methodName(method)])).toEqual(
      [],
    );
  });

  it('has a method for every entry and every reason', () => {
    const known = new Set([...METHODS, ...METHODS.map(methodName)]);
    expect([...TABLE.keys(), ...Object.keys(REASONS)].filter((name) => !known.has(name))).toEqual([]);
  });
});
