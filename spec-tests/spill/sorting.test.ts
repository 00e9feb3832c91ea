import fc from 'fast-check';
import { Flowable } from 'millrace';
import { externalSort } from 'millrace/node';
import { describe, expect, test } from 'vitest';
import { all, eventually, run, script, useFolder } from '../support/files.js';

const folder = useFolder();
const byKey = (a, b) => a.key - b.key;
const keyed = (keys, from = 0) => keys.map((key, at) => ({ key, from, at }));

describe('mergeSorted', () => {
  test('equals a stable sort of all the items, whatever the pace of the streams', async () => {
    await fc.assert(
      fc.asyncProperty(fc.array(fc.array(fc.nat(5))), fc.integer({ min: 1, max: 5 }), async (lists, prefetch) => {
        const sorted = lists.map((keys, from) => keyed(keys, from).sort(byKey));
        const streams = sorted.map((items, at) =>
          at % 2 ? items : Flowable.from(items).mapAsync(async (item) => item),
        );
        expect(await all(Flowable.mergeSorted(streams, byKey, { prefetch }))).toEqual(sorted.flat().sort(byKey));
      }),
      { seed: 7 },
    );
  });

  test('merges endless streams on demand, and fails with any of them', () => {
    const multiples = (step) => Flowable.range(1).map((n) => n * step);
    expect(Flowable.mergeSorted([multiples(3), multiples(5)]).test(5).values).toEqual([3, 5, 6, 9, 10]);
    Flowable.mergeSorted([Flowable.never(), Flowable.error(new RangeError())])
      .test()
      .assertError(RangeError);
  });
});

describe('externalSort', () => {
  const sort = (items, compare, memory) =>
    Flowable.from(items).compose(externalSort(compare, { memory, tempDir: folder.path() }));

  test('equals a stable sort, in memory, in one merge and in several passes', async () => {
    const keys = fc.array(fc.nat(9), { maxLength: 200, size: 'max' });
    await fc.assert(
      fc.asyncProperty(keys, fc.constantFrom(1, 2000, 1e9), async (keys, memory) => {
        expect(await all(sort(keyed(keys), byKey, memory))).toEqual(keyed(keys).sort(byKey));
      }),
      { seed: 7, numRuns: 25 },
    );
  });

  test.each([1, 1e9])('gives back data as it was, with a memory of %d', async (memory) => {
    const cycle = { name: 'cycle' };
    cycle.self = cycle;
    const items = [
      1,
      undefined,
      NaN,
      2n,
      '\uD800\n',
      new Date(5),
      new Map([[1, new Set([2])]]),
      Buffer.from('a'),
      cycle,
    ];
    expect(await all(sort(items, () => 0, memory))).toEqual(items);
    expect(await all(sort([10, 9, 11], undefined, memory))).toEqual([9, 10, 11]);
  });

  test('refuses items that would lose their class, and a folder that it cannot use', async () => {
    await expect(all(sort([{ at: new (class Point {})() }], byKey, 1e9))).rejects.toThrow(/instance of Point/);
    const lost = Flowable.just(1).compose(externalSort(undefined, { memory: 1, tempDir: folder.path('none') }));
    await expect(all(lost)).rejects.toThrow(/cannot use .*none as its tempDir/);
  });

  test('lets go of its file after a cancel at any point, and after an error', async () => {
    const numbers = Flowable.range(0, 300).map((n) => -n);
    const paused = sort(numbers, undefined, 500).test(1);
    await eventually(() => expect(paused.values).toEqual([-299]));
    expect(folder.names()).toEqual([]);
    paused.cancel();
    for (let turns = 0; turns < 600; turns += 37) {
      const sorting = sort(numbers, undefined, 500).test();
      for (let turn = 0; turn < turns; turn++) await new Promise(setImmediate);
      sorting.cancel();
    }
    await expect(all(sort(numbers.concatWith(Flowable.error(new RangeError())), undefined, 500))).rejects.toThrow(
      RangeError,
    );
    await expect(all(sort(numbers, () => Symbol() + 1, 500))).rejects.toThrow(TypeError);
  });

  test('sorts in a small heap, even short strings that were cut from long ones', async () => {
    const body = `const keys = Flowable.range(0, 40_000).map((n) => String(99_999 - n).padEnd(5000, 'x').slice(0, 200));
      console.log(await keys.compose(files.externalSort()).firstOrError().toPromise())`;
    expect((await run('node', ['--max-old-space-size=64', ...script(body)])).stdout).toMatch(/^60000x/);
  });
});

test('externalSort does not pass rows off as sorted when it has no comparator for them', async () => {
  await expect(all(externalSort()(keyed([2, 1])))).rejects.toThrow(/externalSort: .*Give a comparator/);
});
