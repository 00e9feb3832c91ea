import { EventEmitter } from 'node:events';
import { Readable } from 'node:stream';
import { Flowable } from 'millrace';
import { range as observableRange } from 'rxjs';
import { add, isOdd, runningTotals, same, upTo } from '../../operators/models.js';
import { all, exactly, fold, operator, source } from '../entries.js';
import { commonSources } from './common.js';
import { joining, later, merging, never, raise } from './parts.js';

async function* countAsync(n) {
  yield* upTo(n);
}

const countTo = (n) => (at, out) => (at === n ? out.onComplete() : (out.onNext(at), at + 1));

const feedAtOnce = (n) => (out) => (upTo(n).forEach(out.onNext), out.onComplete());

const feedOnDemand = (n) => async (out) => {
  for (let at = 0; at < n && (await out.waitForDemand()); at++) out.onNext(at);
  out.onComplete();
};

const pagesOf =
  (n) =>
  async (at = 0) => ({ items: upTo(Math.min(3, n - at)), next: at + 3 < n ? at + 3 : null });

function emitting(n) {
  const emitter = new EventEmitter();
  return emitter.once('newListener', () => queueMicrotask(() => upTo(n).forEach((at) => emitter.emit('item', at))));
}

const prefetch = 4;

// prettier-ignore
export const FLOWABLE_SOURCES = {
  ...commonSources(Flowable, {}),
  from: all(
    source((n) => Flowable.from(upTo(n))),
    source((n) => Flowable.from(new Set(upTo(n))), { fail: () => Flowable.from({ [Symbol.iterator]: raise }) }),
    source((n) => Flowable.from({ [Symbol.asyncIterator]: () => countAsync(n) })),
    source((n) => Flowable.defer(() => ReadableStream.from(upTo(n)))),
    source((n) => Flowable.defer(() => Readable.from(upTo(n)))),
    source((n) => Flowable.from(observableRange(0, n))),
    source(() => Flowable.from(Promise.resolve(1)),
      { ...exactly(1), fail: () => Flowable.from((async () => raise())()) }),
    operator(same),
  ),
  just: source((n) => Flowable.just(...upTo(n))),
  range: source((n) => Flowable.range(5, n, { step: -2 })),
  iterate: source(() => Flowable.iterate(0, (n) => n + 1), { completes: false }),
  empty: source(() => Flowable.empty(), exactly(0)),
  fromCallable: source(() => Flowable.fromCallable(async () => 1),
    { ...exactly(1), fail: () => Flowable.fromCallable(raise) }),
  generate: all(
    source((n) => Flowable.generate(() => 0, countTo(n)), { fail: () => Flowable.generate(() => 0, raise) }),
    source((n) => Flowable.generate(async () => 0, async (at, out) => countTo(n)(at, out), async () => {})),
  ),
  create: all(
    source((n) => Flowable.create(feedAtOnce(n)), { fail: () => Flowable.create(raise) }),
    source((n) => Flowable.create(feedOnDemand(n), { overflow: 'error' })),
  ),
  paginate: source((n) => Flowable.paginate(pagesOf(n)), { fail: () => Flowable.paginate(raise) }),
  fromEvent: source((n) => Flowable.defer(() => Flowable.fromEvent(emitting(n), 'item')), { completes: false }),
  interval: source(() => Flowable.interval(10), { completes: false }),
  merge: all(
    source((n) => Flowable.merge([later(upTo(n).filter(isOdd)), later(upTo(n).filter((at) => !isOdd(at)))])),
    operator((s) => Flowable.merge([[7], s], { prefetch }), (items) => [7, ...items], merging(prefetch)),
  ),
  mergeSorted: all(
    source((n) => Flowable.mergeSorted([later(upTo(n).filter(isOdd)), upTo(n).filter((at) => !isOdd(at))])),
    operator((s) => Flowable.mergeSorted([[-1], s.scan(add)], undefined, { prefetch }),
      (items) => [-1, ...runningTotals(items)], joining(prefetch + 1)),
  ),
  concat: operator((s) => Flowable.concat([[7], s, [8]]), (items) => [7, ...items, 8], { loses: true }),
  concatEager: operator((s) => Flowable.concatEager([later([7]), s], { prefetch }), (items) => [7, ...items],
    joining(prefetch)),
  switchOnNext: operator((s) => Flowable.switchOnNext([never(), s])),
  zip: all(
    operator((s) => Flowable.zip([s, Flowable.range(0)], add, { prefetch }), (items) => items.map(add),
      joining(prefetch)),
    operator((s) => Flowable.zip({ at: Flowable.range(0), n: s }, { prefetch, delayError: true }),
      (items) => items.map((n, at) => ({ at, n })), { ahead: prefetch }),
  ),
  combineLatest: operator((s) => Flowable.combineLatest([[1], s], add, { prefetch }),
    (items) => items.map((n) => n + 1), joining(prefetch)),
  sequenceEqual: fold((s) => Flowable.sequenceEqual(s, s), () => [true]),
};
