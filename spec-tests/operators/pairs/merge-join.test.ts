import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { BiFlowable, Flowable, Schedulers, type JoinType } from 'millrace';
import { TestPublisher } from 'millrace/testing';

type Row = [number, string];

const keyed = <K>(...keys: K[]) => Flowable.from(keys).indexed();

function nestedLoops(left: Row[], right: Row[], type: JoinType) {
  const valuesOf = (rows: Row[], key: number, optional: boolean) => {
    const values = rows.filter(([k]) => k === key).map(([, value]) => value);
    return values.length === 0 && optional ? [undefined] : values;
  };
  const keys = [...new Set([...left, ...right].map(([key]) => key))].sort((a, b) => a - b);
  return keys.flatMap((key) =>
    valuesOf(left, key, type === 'full').flatMap((l) =>
      valuesOf(right, key, type !== 'inner').map((r) => [key, [l, r]]),
    ),
  );
}

const rows = (keys: number[], side: string) => keys.map((key, at): Row => [key, side + at]);
const anyKeys = fc.array(fc.nat(12), { maxLength: 12 });
const ascending = (keys: number[]) => [...keys].sort((a, b) => a - b);
const types = fc.constantFrom<JoinType>('inner', 'left', 'full');

describe('mergeJoin', () => {
  it('gives what nested loops give, however the sides are paced', async () => {
    const sorted = anyKeys.map(ascending);
    const paces = fc.tuple(fc.boolean(), fc.boolean(), fc.constantFrom(1, 2, 128));
    const property = fc.asyncProperty(sorted, sorted, types, paces, async (a, b, type, [lateA, lateB, prefetch]) => {
      const [left, right] = [rows(a, 'l'), rows(b, 'r')];
      const paced = (all: Row[], late: boolean) =>
        late ? BiFlowable.from(all).observeOn(Schedulers.microtask, { prefetch: 1 }) : BiFlowable.from(all);
      const joined = [];
      for await (const pair of paced(left, lateA).mergeJoin(paced(right, lateB), { type, prefetch })) joined.push(pair);
      expect(joined).toEqual(nestedLoops(left, right, type));
    });
    await fc.assert(property, { seed: 5, numRuns: 400 });
  });

  it('fails exactly when a side is unsorted', () => {
    const keys = fc.oneof(anyKeys, anyKeys.map(ascending));
    const property = fc.property(keys, keys, types, (a, b, type) => {
      const { completed, errors } = keyed(...a)
        .mergeJoin(keyed(...b), { type })
        .test();
      const inOrder = [a, b].every((side) => side.join() === ascending(side).join());
      expect([completed, errors.length]).toEqual(inOrder ? [true, 0] : [false, 1]);
    });
    fc.assert(property, { seed: 5, numRuns: 500 });
  });

  it('names the offending key, its side and its place, behind the pairs before it', () => {
    const { values, errors } = keyed('a', 'c')
      .mergeJoin(keyed('a', 'd', 'b'))
      .test();
    expect(values).toEqual([['a', [0, 0]]]);
    expect(errors).toMatchObject([
      { message: expect.stringContaining('right key "b" at index 2 comes after "d"'), cause: 'b' },
    ]);
    keyed(new Date(1), new Date(0)).mergeJoin([]).test().assertError('left key "1970-01-01T00:00:00.000Z"');
  });

  it.each([
    [1, NaN],
    [1, 'a'],
    [1, '1'],
    [1, undefined],
    [{}, {}],
  ])('does not take %o and %o for equal', (a, b) => {
    keyed<unknown>(a).mergeJoin(keyed(b)).test().assertError('have no order').assertValues();
  });

  it('matches dates by their time, and other keys by compare', () => {
    keyed(new Date(5))
      .mergeJoin(keyed(new Date(5)))
      .test()
      .assertResult([new Date(5), [0, 0]]);
    const compare = (a: number[], b: number[]) => b[0] - a[0];
    keyed([3], [2])
      .mergeJoin(keyed([2], [1]), { compare })
      .test()
      .assertResult([[2], [1, 0]]);
    keyed([2], [3]).mergeJoin([], { compare }).test().assertError('left key [3]');
    keyed(1)
      .mergeJoin(keyed(2), { compare: ((a: number, b: number) => a > b) as never })
      .test()
      .assertError(TypeError);
  });

  it('reads endless sides, and an endless run, only as far as it must', () => {
    let read = 0;
    const counted = Flowable.range(0).doOnNext(() => read++);
    const threes = Flowable.range(0, Infinity, { step: 3 }).indexed();
    counted
      .indexed()
      .mergeJoin(threes, { prefetch: 4 })
      .test(2)
      .assertValuesOnly([0, [0, 0]], [3, [3, 1]]);
    expect(read).toBeLessThanOrEqual(8);
    const zeros = BiFlowable.attach(Flowable.range(0), 0).flip();
    zeros
      .mergeJoin(zeros)
      .test(2)
      .assertValuesOnly([0, [0, 0]], [0, [0, 1]]);
  });

  it('emits a match before its run has ended, and cancels one side when the other fails', () => {
    const right = new TestPublisher<Row>();
    let cancelled = false;
    const left = Flowable.range(1).doOnCancel(() => (cancelled = true));
    const joined = left.indexed().mergeJoin(right).test();
    right.next([1, 'x']);
    joined.assertValuesOnly([1, [0, 'x']]);
    right.error(new SyntaxError());
    joined.assertError(SyntaxError);
    expect(cancelled).toBe(true);
  });
});
