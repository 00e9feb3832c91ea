import { setTimeout as sleep } from 'node:timers/promises';
import { BiFlowable, Flowable } from 'millrace';
import { externalDistinct, externalGroupBy, externalJoin, externalReduceByKey } from 'millrace/node';
import { describe, expect, test } from 'vitest';
import { all, eventually, useFolder } from '../support/files.js';

const folder = useFolder();
const options = (memory) => ({ memory, tempDir: folder.path() });

describe.each([16_000, 1e9])('externalGroupBy with a memory of %d', (memory) => {
  // Each group takes several pages.
  const items = Flowable.range(0, 40).map((n) => ({ n, text: 'x'.repeat(1500) }));
  const groups = () => items.compose(externalGroupBy(({ n }) => n % 4, options(memory)));
  const sum = (group) => group.map(({ n }) => n).sum();
  const SUMS = [180, 190, 200, 210];

  test('gives whole groups, whether they are read in turn, side by side or late', async () => {
    expect(await all(groups().concatMap((group) => sum(group).delay(1)))).toEqual(SUMS);
    expect((await all(groups().flatMap(sum))).sort()).toEqual(SUMS);
    const late = (group) => sleep(2).then(() => sum(group).toPromise());
    expect(await all(groups().mapAsync(late, { concurrency: 8 }))).toEqual(SUMS);
    const sums = [];
    for await (const group of groups()) sums.push(await late(group));
    for await (const group of groups().take(1)) sums.push(await late(group));
    expect(sums).toEqual([...SUMS, 180]);
    expect(await all(groups().take(1).delay(1).concatMap(sum))).toEqual([180]);
  });

  test('skips a group that is not read, and the rest of one that is cancelled', async () => {
    expect(await all(groups().map(({ key }) => key))).toEqual([0, 1, 2, 3]);
    expect(
      await all(
        groups()
          .filter(({ key }) => key === 2)
          .concatMap(sum),
      ),
    ).toEqual([200]);
    expect(await all(groups().concatMap((group) => sum(group.take(1))))).toEqual([0, 1, 2, 3]);
  });

  test('lets go of the file behind skipped groups in a run that goes on', async () => {
    const keys = groups().map(({ key }) => key);
    const endless = Flowable.concat([keys, Flowable.never()]).test();
    await eventually(() => expect(endless.values).toHaveLength(4));
    await eventually(() => (gc(), expect(folder.open()).toEqual([])));
    endless.cancel();
  });

  test('fails a second subscriber, and one that comes when all has ended', async () => {
    await expect(all(groups().concatMap((group) => group.concatWith(group)))).rejects.toThrow('only one subscriber');
    const [group] = await all(groups());
    await expect(all(group)).rejects.toThrow(/externalGroupBy: .*has ended.*concatMap/);
  });
});

test('externalDistinct emits as it reads, and gives all that came before an error', async () => {
  expect(
    await all(
      Flowable.range(0)
        .compose(externalDistinct((n) => n >> 1))
        .take(3),
    ),
  ).toEqual([0, 2, 4]);
  const failing = Flowable.just(2, 1, 2, 3).concatWith(Flowable.error(new RangeError()));
  expect(await all(failing.compose(externalDistinct(undefined, options(1))).onErrorResumeWith([0]))).toEqual([
    2, 1, 3, 0,
  ]);
});

test.each([1, 1e9])('dropped items are accounted for, with a memory of %d', async (memory) => {
  const discarded = [];
  const watch = (stream) => all(stream.doOnDiscard((item) => discarded.push(item)));
  await watch(externalDistinct(undefined, options(memory))([1, 2, 1]));
  await watch(
    externalJoin(
      [
        [1, 'x'],
        [3, 'y'],
      ],
      options(memory),
    )([
      [1, 'a'],
      [2, 'b'],
    ]).firsts(),
  );
  expect(discarded).toEqual([1, [2, 'b'], [3, 'y']]);
});

describe.each([1, 30_000, 1e9])('externalReduceByKey with a memory of %d', (memory) => {
  const pairs = BiFlowable.generate(Flowable.range(0, 60), (n) => n % 2).flip();
  const reduce = (fn, seed) => all(pairs.compose(externalReduceByKey(fn, seed, options(memory))).seconds());

  test('gives each key its own seed, and goes on with a result that has outgrown its room', async () => {
    const lists = await reduce((list, n) => (list.push(String(n).padEnd(500)), list), []);
    expect(lists.map((list) => list.map(Number))).toEqual(
      [0, 1].map((key) => Array.from({ length: 30 }, (_, at) => 2 * at + key)),
    );
  });

  test('takes results that could not be stored', async () => {
    const sums = await reduce(
      (sum, n) => () => sum() + n,
      () => 0,
    );
    expect(sums.map((sum) => sum())).toEqual([870, 900]);
  });
});

test('externalJoin reads two branches of one stream side by side', async () => {
  const joined = Flowable.range(0, 600).publish((numbers) => {
    const side = (step) => BiFlowable.generate(numbers, (n) => n + step).flip();
    return side(0)
      .compose(externalJoin(side(598)))
      .seconds();
  });
  expect(await all(joined)).toEqual([
    [598, 0],
    [599, 1],
  ]);
});
