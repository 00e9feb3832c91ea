import { BiFlowable, Flowable } from 'millrace';
import {
  externalDistinct,
  externalGroupBy,
  externalJoin,
  externalReduceByKey,
  externalSort,
  externalSortBy,
} from 'millrace/node';
import { describe, expect, test } from 'vitest';
import { useFolder } from '../support/files.js';

const folder = useFolder();
const COUNT = 600;
const FAILURE = new Error('on purpose');
const rows = Flowable.range(0, COUNT).map((id) => ({ id, text: 'x'.repeat(200) }));
const keyed = (source, keyOf) => BiFlowable.generate(source, (row) => row).map1(keyOf);
const ascending = (ids) => ids.toSorted((a, b) => a - b);

/** The ids of the rows in an item, a pair or a result. */
const idsIn = (item) => (Array.isArray(item) ? item.flatMap(idsIn) : item?.id === undefined ? [] : [item.id]);

/** Runs a pipeline, and expects each row that it took in to be delivered or discarded, once, by the time it settles. */
async function account(source, pipeline) {
  const [taken, delivered, discarded] = [[], [], []];
  const error = await pipeline(source.doOnNext(({ id }) => taken.push(id)))
    .doOnDiscard((item) => discarded.push(...idsIn(item)))
    .forEach((item) => void delivered.push(...idsIn(item)))
    .catch((thrown) => thrown);
  expect(ascending([...delivered, ...discarded])).toEqual(ascending(taken));
  return { error, delivered, discarded };
}

const failingAt = (call, fn) => (a, b) => {
  if (--call === 0) throw FAILURE;
  return fn(a, b);
};

const groups = (source, options) => source.compose(externalGroupBy(({ id }) => id % 7, options));
const collect = (source, options, fn = (all, row) => [...all, row]) =>
  Flowable.from(keyed(source, ({ id }) => id % 150).compose(externalReduceByKey(fn, [], options)));

const OPERATORS = Object.entries({
  externalSortBy: (source, options) => source.compose(externalSortBy(({ id }) => id % 7, options)),
  externalSort: (source, options) => source.compose(externalSort((a, b) => b.id - a.id, options)),
  externalDistinct: (source, options) => source.compose(externalDistinct(({ id }) => id % 400, options)),
  externalGroupBy: (source, options) => groups(source, options).concatMap((group) => group),
  externalReduceByKey: collect,
  externalJoin(source, options) {
    const right = Array.from({ length: 100 }, (_, key) => [2 * key, 'match']);
    return Flowable.from(keyed(source, ({ id }) => id % 300).compose(externalJoin(right, options)));
  },
});

describe.each([300, 40_000, 1e9])('doOnDiscard with a memory of %d', (memory) => {
  const options = () => ({ memory, tempDir: folder.path() });

  describe.each(OPERATORS)('below %s', (_, apply) => {
    test.each([1, 100, Infinity])('gets all but the %d items that are taken', async (count) => {
      const { error } = await account(rows, (source) => apply(source, options()).take(count));
      expect(error).toBeUndefined();
    });

    test('gets what is stored when the source fails', async () => {
      const { error } = await account(rows.concatWith(Flowable.error(FAILURE)), (source) => apply(source, options()));
      expect(error).toBe(FAILURE);
    });

    test('gets what is stored at a cancel while the source is read', async () => {
      await account(rows.concatWith(Flowable.never()), (source) =>
        apply(source, options()).takeUntil(Flowable.timer(5)),
      );
    });
  });

  test.each([1, 700, 2000])('gets all when call %d of a comparator throws', async (call) => {
    const compare = failingAt(call, (a, b) => b.id - a.id);
    const { error } = await account(rows, (source) => source.compose(externalSort(compare, options())));
    expect(error).toBe(FAILURE);
  });

  test.each([1, 299, 500])('gets results and pairs when call %d of a reducer throws', async (call) => {
    const fn = failingAt(call, (all, row) => [...all, row]);
    expect((await account(rows, (source) => collect(source, options(), fn))).error).toBe(FAILURE);
  });

  test('gets strings that are their own keys', async () => {
    const discarded = [];
    const first = externalSort(undefined, options())(['b', '', 'c']).take(1);
    await first.doOnDiscard((text) => discarded.push(text)).forEach(() => {});
    expect(discarded).toEqual(['b', 'c']);
  });

  test.each([1, 50])('gets the right side of a join after %d of its matches', async (count) => {
    const join = (source) =>
      externalJoin(
        keyed(source, ({ id }) => id % 2),
        options(),
      )([[0, 'left']]);
    const { delivered } = await account(rows, (source) => Flowable.from(join(source)).take(count));
    expect(delivered).toHaveLength(count);
  });

  test('gets the items of groups that are skipped or read in part', async () => {
    const { delivered } = await account(rows, (source) =>
      groups(source, options())
        .filter(({ key }) => key % 2 === 0)
        .concatMap((group) => group.take(30)),
    );
    expect(delivered).toHaveLength(4 * 30);
  });

  test("gets the rest of a group in that group's own pipeline", async () => {
    const ids = [];
    const note = ({ id }) => void ids.push(id);
    await groups(rows, options())
      .concatMap((group) => group.take(group.key * 10 + 1).doOnDiscard(note))
      .forEach(note);
    expect(ascending(ids)).toEqual(Array.from({ length: COUNT }, (_, id) => id));
  });
});

test('doOnDiscard gets the items that the disk did not take', async () => {
  const options = { memory: 300, tempDir: folder.path('missing', 'folder') };
  const { error, discarded } = await account(rows, (source) => source.compose(externalSortBy(({ id }) => id, options)));
  expect(error.message).toMatch(/^externalSortBy: .*Set tempDir/);
  expect(discarded).not.toEqual([]);
});

test('the end waits for promises that doOnDiscard returns for stored items', async () => {
  let closed = 0;
  await rows
    .compose(externalSortBy(({ id }) => id, { memory: 300, tempDir: folder.path() }))
    .take(1)
    .doOnDiscard(() => new Promise(setImmediate).then(() => closed++))
    .forEach(() => {});
  expect(closed).toBe(COUNT - 1);
});
