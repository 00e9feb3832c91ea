import { Flowable, MissingBackpressureError, Single } from 'millrace';
import { describe, expect, it } from 'vitest';
import { add, isOdd, same, upTo } from './models.js';
import { boom, recorder, run, throwing, useVirtualTime } from './support.js';

useVirtualTime();

describe('every item either comes out or goes to onDrop', () => {
  // 0 to 5, at 10 to 60 ms.
  const ticks = Flowable.interval(10).take(6);
  const slowly = (stream) => stream.concatMap((n) => Single.just(n).delay(25), { prefetch: 1 });

  it.each([
    ['filter', (options) => ticks.filter(isOdd, options), [1, 3, 5]],
    ['mapNotNull', (options) => ticks.mapNotNull((n) => (n > 3 ? n : undefined), options), [4, 5]],
    ['ofType', (options) => ticks.ofType(Array, options), []],
    ['distinct', (options) => ticks.distinct(isOdd, options), [0, 1]],
    ['distinctUntilChanged', (options) => ticks.distinctUntilChanged((n) => n >> 1, options), [0, 2, 4]],
    ['skip', (options) => ticks.skip(4, options), [4, 5]],
    ['skipWhile', (options) => ticks.skipWhile((n) => n !== 4, options), [4, 5]],
    ['skipUntil', (options) => ticks.skipUntil(Flowable.timer(45), options), [4, 5]],
    ['skipFor', (options) => ticks.skipFor(45, options), [4, 5]],
    ['skipLast', (options) => ticks.skipLast(4, options), [0, 1]],
    ['skipLastFor', (options) => ticks.skipLastFor(35, options), [0, 1]],
    ['takeLast', (options) => ticks.takeLast(2, options), [4, 5]],
    ['takeLastFor', (options) => ticks.takeLastFor(15, options), [4, 5]],
    ['withLatestFrom', (options) => ticks.withLatestFrom(Flowable.timer(45), same, options), [4, 5]],
    ['exhaustMap', (options) => ticks.exhaustMap((n) => Single.just(n).delay(25), options), [0, 3]],
    ['debounce', (options) => ticks.debounce(15, options), [5]],
    ['sample', (options) => ticks.sample(27, options), [1, 4]],
    ['throttleFirst', (options) => ticks.throttleFirst(25, options), [0, 3]],
    ['throttleLast', (options) => ticks.throttleLast(27, { ...options, emitLast: true }), [1, 4, 5]],
    ['throttleLatest', (options) => ticks.throttleLatest(27, options), [0, 2]],
    ['onBackpressureDrop', (options) => slowly(ticks.onBackpressureDrop(options)), [0, 3]],
    ['onBackpressureLatest', (options) => slowly(ticks.onBackpressureLatest(options)), [0, 2, 4, 5]],
    ['groupBy', (options) => ticks.groupBy(isOdd, options).take(1).flatMap(same), [0, 2, 4]],
  ])('%s', (_, apply, kept) => {
    const onDrop = recorder();
    run(apply({ onDrop })).assertResult(...kept);
    expect(onDrop.calls).toEqual(upTo(6).filter((n) => !kept.includes(n)));
  });

  it('the item that debounce holds when the source fails', () => {
    const onDrop = recorder();
    run(Flowable.just(1).concatWith(Flowable.error(boom)).debounce(10, { onDrop })).assertFailure(boom);
    expect(onDrop.calls).toEqual([1]);
  });
});

describe('onBackpressureBuffer', () => {
  const overflow = (options) => Flowable.range(0, 5).onBackpressureBuffer(options).test(1).requestMore(9);

  it('fails behind the items that it holds', () => {
    overflow({ capacity: 2 })
      .assertFailure(MissingBackpressureError, 0, 1, 2)
      .assertError(/^onBackpressureBuffer: /);
  });

  it('drops the newest or the oldest', () => {
    overflow({ capacity: 2, overflow: 'drop' }).assertResult(0, 1, 2);
    overflow({ capacity: 2, overflow: 'latest' }).assertResult(0, 3, 4);
  });

  it('fails if onDrop throws', () => {
    overflow({ capacity: 1, overflow: 'drop', onDrop: throwing(boom) }).assertFailure(boom, 0, 1);
  });
});

it('onBackpressureReduce folds what finds no demand, also ahead of an error', () => {
  const failing = Flowable.range(1, 4).concatWith(Flowable.error(boom));
  failing.onBackpressureReduce(add).test(1).requestMore(1).assertFailure(boom, 1, 9);
  failing
    .onBackpressureReduce((list, n) => [...list, n], Array)
    .test(1)
    .requestMore(1)
    .assertFailure(boom, [1], [2, 3, 4]);
});

describe('tryMap', () => {
  it('hands on the error and the item, and replaces the item', () => {
    const failures = [];
    const parsed = Flowable.just('1', '{', '3', '4').tryMap(
      (text) => JSON.parse(text),
      (error, text) => failures.push([error.name, text]),
    );
    parsed.test(2).assertValuesOnly(1, 3);
    expect(failures).toEqual([['SyntaxError', '{']]);
  });

  it("leaves the source's error, and null, to fail the stream", () => {
    Flowable.error(boom).tryMap(same, same).test().assertFailure(boom);
    Flowable.just(1)
      .tryMap(() => null, same)
      .test()
      .assertFailure(/^tryMap: null/);
  });
});
