import { Flowable } from 'millrace';
import { expect, test } from 'vitest';

test('the items of a page that comes after a cancel are discarded', async () => {
  const discarded = [];
  await Flowable.paginate(
    (_, { signal }) => new Promise((done) => signal.addEventListener('abort', () => done({ items: [1, 2] }))),
  )
    .doOnDiscard((item) => discarded.push(item))
    .takeUntil(Flowable.timer(1))
    .ignoreElements()
    .toPromise();
  expect(discarded).toEqual([1, 2]);
});
