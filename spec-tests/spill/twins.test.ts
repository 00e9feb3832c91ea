import fc from 'fast-check';
import { BiFlowable, Flowable } from 'millrace';
import { externalDistinct, externalGroupBy, externalJoin, externalReduceByKey, externalSortBy } from 'millrace/node';
import { expect, test } from 'vitest';
import { useFolder } from '../support/files.js';
import { anyKey, interner, keyOrder } from './keys.js';

const folder = useFolder();
const all = (stream) => Flowable.from(stream).toList().toPromise();

// With long keys and values, the table of keys fills part of the way through, and a key's values span pages.
const padding = fc.constantFrom('', '', '', 'p'.repeat(900), 'ü€'.repeat(1500));
const keys = fc.array(fc.oneof(anyKey, fc.tuple(anyKey, padding)), { minLength: 1, maxLength: 40, size: 'max' });
const picks = fc.array(fc.tuple(fc.nat(39), padding), { maxLength: 70, size: 'max' });
const pairsOf = (keys, picks) => picks.map(([pick, pad], at) => [keys[pick % keys.length], { at, pad }]);
const paced = (items, slow) => (slow ? Flowable.from(items).mapAsync(async (item) => item) : Flowable.from(items));

/** Calls `check` with two lists of pairs, a maker of streams, and options that range from all on disk to none. */
function forAll(check) {
  const memory = fc.constantFrom(1, 9000, 40_000, 1e9);
  const property = fc.asyncProperty(keys, picks, picks, memory, fc.boolean(), (keys, left, right, memory, slow) =>
    check({
      pairs: pairsOf(keys, left),
      others: pairsOf(keys, right),
      stream: (items) => paced(items, slow),
      options: { memory, tempDir: folder.path() },
    }),
  );
  return fc.assert(property, { seed: 7, numRuns: 10 });
}

const first = ([key]) => key;
const byKey = ([a], [b]) => keyOrder(a, b);
const interned = (pairs, intern = interner()) => pairs.map(([key, value]) => [intern(key), value]);

test('externalSortBy equals a stable sort, and computes each key once', () =>
  forAll(async ({ pairs, stream, options }) => {
    let calls = 0;
    const keyOf = ([key]) => (calls++, key);
    expect(await all(stream(pairs).compose(externalSortBy(keyOf, options)))).toEqual(pairs.toSorted(byKey));
    const compare = (a, b) => keyOrder(b, a);
    const descending = stream(pairs).compose(externalSortBy(keyOf, { ...options, compare }));
    expect(await all(descending)).toEqual(pairs.toSorted((a, b) => byKey(b, a)));
    expect(calls).toBe(2 * pairs.length);
  }));

test('externalSortBy orders keys of every kind', async () => {
  const sample = fc.sample(anyKey, { seed: 7, numRuns: 1500 }).map((key, at) => [key, at]);
  expect(await all(externalSortBy(first)(sample))).toEqual(sample.toSorted(byKey));
  expect(await all(externalSortBy(first, { compare: keyOrder })(sample))).toEqual(sample.toSorted(byKey));
});

test('externalDistinct equals distinct', () =>
  forAll(async ({ pairs, stream, options }) => {
    const expected = await all(Flowable.from(interned(pairs)).distinct(first));
    expect(await all(stream(pairs).compose(externalDistinct(first, options)))).toEqual(expected);
    expect(await all(stream(pairs.map(first)).compose(externalDistinct(undefined, options)))).toEqual(
      expected.map(first),
    );
  }));

test('externalGroupBy equals groupBy', () =>
  forAll(async ({ pairs, stream, options }) => {
    const listed = (group) => group.toList().map((items) => [group.key, items]);
    const twin = await all(Flowable.from(interned(pairs)).groupBy(first).flatMap(listed));
    expect(await all(stream(pairs).compose(externalGroupBy(first, options)).concatMap(listed))).toEqual(twin);
  }));

test('externalReduceByKey equals reduceByKey, with a seed and without', () =>
  forAll(async ({ pairs, stream, options }) => {
    const gather = (list, value, key) => [...list, value, key];
    const twin = BiFlowable.from(interned(pairs));
    const ours = BiFlowable.from(stream(pairs));
    expect(await all(ours.compose(externalReduceByKey(gather, [], options)))).toEqual(
      await all(twin.reduceByKey(gather, [])),
    );
    const chain = (before, { at }) => ({ before, at });
    expect(await all(ours.compose(externalReduceByKey(chain)))).toEqual(await all(twin.reduceByKey(chain)));
  }));

test.each(['inner', 'left', 'right', 'full'])('externalJoin equals mergeJoin of the sorted sides: %s', (type) =>
  forAll(async ({ pairs, others, stream, options }) => {
    const twin = BiFlowable.from(pairs.toSorted(byKey))
      .mergeJoin(others.toSorted(byKey), { type: type === 'right' ? 'full' : type, compare: keyOrder })
      .filter((_, [, right]) => type !== 'right' || right !== undefined);
    const ours = BiFlowable.from(stream(pairs)).compose(externalJoin(others, { ...options, type }));
    expect(await all(ours)).toEqual(await all(twin));
  }),
);
