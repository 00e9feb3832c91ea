import { Flowable, Hooks, PublishProcessor } from 'millrace';
import { operator, Queue } from 'millrace/kit';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';

const error = new Error('upstream');
let lost;

beforeEach(() => {
  lost = [];
  Hooks.setErrorHandler(({ cause }) => lost.push(cause));
});
afterEach(() => Hooks.reset());

describe('an ending that is left in the link', () => {
  const endingOnDemand = (source) =>
    Flowable.from(
      operator('endingOnDemand', source, (out, upstream) => ({
        next() {},
        ended: () => out.drain(),
        pull: () => out.ready && upstream.ending !== undefined && out.end(upstream.takeEnding()),
      })),
    );

  test('waits until it is taken, and is then not lost', () => {
    endingOnDemand(Flowable.empty()).test(0).assertValuesOnly().requestMore(1).assertResult();
    endingOnDemand(Flowable.error(error)).test(0).assertValuesOnly().requestMore(1).assertFailure(error);
    expect(lost).toEqual([]);
  });

  test('goes to the hook, once, if the stream is cancelled first', () => {
    endingOnDemand(Flowable.error(error)).test(0).cancel().cancel().assertValuesOnly();
    expect(lost).toEqual([error]);
  });
});

describe('an array whose element throws when it is read', () => {
  const items = Object.defineProperty([1, 2, 3, 4], 2, {
    get() {
      throw error;
    },
  });

  test.each([3, Infinity])('fails the stream behind the earlier items, at a demand of %d', (demand) => {
    for (const stream of [Flowable.from(items), Flowable.from(items).map((n) => n)]) {
      stream.test(demand).assertFailure(error, 1, 2);
    }
    expect(lost).toEqual([]);
  });
});

test.each([1, 2, 4, 128])(
  'zip gives every row that was complete before an error, with a prefetch of %d',
  (prefetch) => {
    const failing = Flowable.range(0, 300).concatWith(Flowable.error(error));
    const rows = Flowable.zip([Flowable.range(0).hide(), failing], { prefetch })
      .test(1)
      .requestMore(Infinity);
    rows.assertError(error).assertValueCount(300);
  },
);

describe('a combiner of zip', () => {
  function zipped(others, effect) {
    const [source, other] = [new PublishProcessor(), new PublishProcessor()];
    const combine = (a, b) => (effect({ a, source, other, rows }), a + b);
    const rows = Flowable.zip([source, other], combine, { delayError: true }).test(0);
    for (const item of others) other.onNext(item);
    return { source, other, rows };
  }

  test('keeps its row when it ends the other source', () => {
    const { source, rows } = zipped(['x'], ({ other }) => other.onComplete());
    rows.requestMore(1);
    source.onNext('a');
    rows.assertResult('ax');
  });

  test('keeps the last row when it requests more', () => {
    const { source, other, rows } = zipped(['x'], ({ rows }) => rows.requestMore(1));
    other.onComplete();
    rows.requestMore(1);
    source.onNext('a');
    rows.assertResult('ax');
  });

  test('is not overtaken by an item that it pushes', () => {
    const { source, rows } = zipped(['x', 'y'], ({ a, source }) => a === 'a' && source.onNext('b'));
    source.onNext('a');
    rows.requestMore(2).assertValuesOnly('ax', 'by');
  });

  test('fails the stream with just its own error', () => {
    const thrown = new Error('combiner');
    const { source, other, rows } = zipped(['x'], () => {
      throw thrown;
    });
    other.onError(error);
    rows.requestMore(1);
    source.onNext('a');
    rows.assertFailure(thrown);
    expect(lost).toEqual([error]);
  });
});

test('an error is reported once when `ended` throws', () => {
  const thrown = new Error('ended');
  const throwing = operator('throwing', Flowable.error(error), () => ({
    next() {},
    ended() {
      throw thrown;
    },
  }));
  expect(Flowable.from(throwing).test().errors[0].errors).toEqual([error, thrown]);
  expect(lost).toEqual([]);
});

test('shifting a queue that never held anything leaves other queues alone', () => {
  expect(() => new Queue().shift()).toThrow(TypeError);
  const [first, second] = [new Queue(), new Queue()];
  first.push(1);
  second.push(2);
  expect([first.shift(), second.shift()]).toEqual([1, 2]);
});

// The longer array is read by a compiled loop by the time it is cut.
describe.each([8, 50_000])('an array of %d items that a callback shortens', (length) => {
  test.each([
    ['alone', (stream) => stream],
    ['map', (stream) => stream.map((n) => n)],
    ['buffer', (stream) => stream.buffer(1).map(([n]) => n)],
    ['concatMap', (stream) => Flowable.just(0).concatMap(() => stream)],
    ['concatMapEager', (stream) => Flowable.just(0).concatMapEager(() => stream)],
  ])('ends where the array now ends: %s', (_, through) => {
    const items = Array.from({ length }, (_, at) => at);
    const seen = [];
    through(Flowable.from(items)).subscribe((n) => {
      seen.push(n);
      if (n === length - 4) items.length -= 2;
    });
    expect([seen.length, seen.at(-1)]).toEqual([length - 2, length - 3]);
  });
});
