import { BiFlowable, Flowable, Hooks } from 'millrace';
import { externalDistinct, externalGroupBy, externalJoin, externalReduceByKey, externalSortBy } from 'millrace/node';
import { formatReport, verifyOperator } from 'millrace/tck';
import { describe, expect, test } from 'vitest';
import { all, eventually, useFolder } from '../support/files.js';

const folder = useFolder();
const keyed = (numbers) => BiFlowable.generate(numbers, (n) => n).map1((n) => n % 3);
const byRemainder = (numbers) => numbers.toSorted((a, b) => (a % 3) - (b % 3));
const groups = (numbers) => [...new Set(numbers.map((n) => n % 3))].map((key) => numbers.filter((n) => n % 3 === key));

/** Each as an operator on numbers, with what it should give. */
const OPERATORS = [
  ['externalSortBy', (numbers, options) => numbers.compose(externalSortBy((n) => n % 3, options)), byRemainder],
  [
    'externalDistinct',
    (numbers, options) => numbers.compose(externalDistinct((n) => n >> 1, options)),
    (numbers) => numbers.filter((n, at) => numbers.findIndex((other) => other >> 1 === n >> 1) === at),
  ],
  [
    'externalGroupBy',
    (numbers, options) => numbers.compose(externalGroupBy((n) => n % 3, options)).concatMap((group) => group),
    (numbers) => groups(numbers).flat(),
  ],
  [
    'externalReduceByKey',
    (numbers, options) =>
      keyed(numbers)
        .compose(externalReduceByKey((sum, n) => sum + n, 0, options))
        .seconds(),
    (numbers) => groups(numbers).map((group) => group.reduce((sum, n) => sum + n)),
  ],
  [
    'externalJoin',
    (numbers, options) =>
      keyed(numbers)
        .compose(externalJoin([[1, 0]], { ...options, type: 'left' }))
        .biMap((_, [n]) => n),
    byRemainder,
  ],
];

describe.each(OPERATORS)('%s', (name, apply, model) => {
  const numbers = Flowable.range(0, 40);
  const spilled = (source) => apply(source, { memory: 300, tempDir: folder.path() });

  test('keeps the rules', async () => {
    // The kit cancels streams that it has failed, and their errors rightly go to the hook.
    const strays = [];
    Hooks.setErrorHandler(({ cause }) => cause.name === 'TestError' || strays.push(cause));
    const options = { seed: 7, runs: 10, settle: () => new Promise(setImmediate), model };
    const report = await verifyOperator((source) => apply(Flowable.from(source)), options);
    expect(report.ok, formatReport(report)).toBe(true);
    expect(strays).toEqual([]);
  });

  test('is synchronous while the data fits', async () => {
    const expected = model(await all(numbers));
    apply(numbers)
      .test()
      .assertResult(...expected);
  });

  test('needs its tempDir only for what does not fit, and names it when it is of no use', async () => {
    const tempDir = folder.path('none');
    expect(await all(apply(numbers, { tempDir }))).toEqual(model(await all(numbers)));
    await expect(all(apply(numbers, { memory: 1, tempDir }))).rejects.toThrow(
      `${name}: cannot use ${tempDir} as its tempDir`,
    );
  });

  test('lets go of its file after a cancel at any point, and after an error', async () => {
    const paused = spilled(numbers).test(1);
    await eventually(() => expect(paused.values).toHaveLength(1));
    expect(folder.names()).toEqual([]);
    paused.cancel();
    for (let turns = 0; turns < 200; turns += 23) {
      const running = spilled(numbers).test();
      for (let turn = 0; turn < turns; turn++) await new Promise(setImmediate);
      running.cancel();
    }
    await expect(all(spilled(numbers.concatWith(Flowable.error(new RangeError()))))).rejects.toThrow(RangeError);
  });

  test('refuses bad options at assembly', () => {
    expect(() => apply(numbers, { memory: 0 })).toThrow(`${name}: memory must be`);
    expect(() => apply(numbers, { tmpDir: '.' })).toThrow(`${name}: there is no option "tmpDir"`);
  });
});
