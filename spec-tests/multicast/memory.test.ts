import { BehaviorRelay, Flowable, PublishRelay, ReplayRelay } from 'millrace';
import { expect, it } from 'vitest';

async function survivors(references) {
  // A WeakRef holds its target until the task that made it has ended.
  await new Promise(setImmediate);
  gc();
  return references.filter((reference) => reference.deref() !== undefined).length;
}

it('replay holds only its size, with subscribers coming and going', async () => {
  const references = [];
  const track = (n) => {
    const item = { n };
    references.push(new WeakRef(item));
    return item;
  };
  const hot = Flowable.range(0, 2000).map(track).replay({ size: 10 });
  let visitor;
  hot.subscribe(({ n }) => {
    if (n % 100 !== 0) return;
    visitor?.cancel();
    visitor = n < 1900 ? hot.test(1) : undefined;
  });
  hot.connect();
  expect(await survivors(references)).toBe(10);
  hot.test().assertValueCount(10);
});

it.each([
  ['PublishRelay', new PublishRelay()],
  ['BehaviorRelay', new BehaviorRelay(0)],
  ['ReplayRelay', new ReplayRelay()],
  ['share', Flowable.never().share()],
  ['cache', Flowable.never().cache()],
])('%s lets go of a subscriber that has cancelled', async (_name, hot) => {
  const stayer = hot.test(0);
  const visit = () => {
    const callback = () => {};
    const subscription = hot.map(callback).subscribe();
    hot.accept?.(1);
    subscription.dispose();
    return new WeakRef(callback);
  };
  expect(await survivors([visit(), visit()])).toBe(0);
  stayer.assertNoErrors();
});
