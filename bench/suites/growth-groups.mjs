import { Flowable } from 'millrace';

const countGroups = (groups) =>
  groups
    .flatMap((group) => group.count())
    .sum()
    .toPromise();

/** The arguments of `tenfold` for groups and windows. */
export const rows = [
  ...Object.entries({ maxGroups: 1_000_000, maxIdle: 3_600_000 }).map(([option, value]) => [
    `one hot key beside open groups, with ${option}`,
    5000,
    (n) => countGroups(Flowable.range(0, 20 * n).groupBy((m) => (m < n ? m : 0), { [option]: value })),
    { itemsEach: 20 },
  ]),
  [
    'groups that wait in the read-ahead',
    3000,
    (n) =>
      Flowable.range(0, 3 * n)
        .groupBy((m) => m, { maxGroups: 1, prefetch: n })
        .concatMap((group) => Flowable.from(Promise.resolve()).concatMap(() => group))
        .count()
        .toPromise(),
    { itemsEach: 3 },
  ],
  [
    'windows that are passed over under doOnDiscard',
    10_000,
    async (n) => {
      let discarded = 0;
      await Flowable.range(0, 4 * n)
        .window(4)
        .filter(() => false)
        .doOnDiscard(() => discarded++)
        .count()
        .toPromise();
      return discarded;
    },
    { itemsEach: 4 },
  ],
];
