import { SOURCE, type Source } from '../../kit/source.js';
import { scaleOf, WEIGHT_OPTIONS, type WeightOptions } from '../../kit/weight.js';
import { buffer, bufferBy } from '../../operators/batching/buffer.js';
import {
  BATCH_TIME_OPTIONS,
  byCount,
  byToggle,
  COUNT_OPTIONS,
  type BatchTimeOptions,
  type CountOptions,
  type Cutter,
} from '../../operators/batching/cutters.js';
import { GROUP_BY_OPTIONS, groupBy, type GroupByOptions } from '../../operators/batching/group-by.js';
import { byBoundary, byKey, byTime, byWeight } from '../../operators/batching/successive.js';
import { windowBy } from '../../operators/batching/window.js';
import type { Mapper } from '../../operators/transforming/stages.js';
import * as check from '../../protocol/checks.js';
import { toSource, type FlowableInput } from '../../sources/input.js';
import { Flowable, GroupedFlowable } from '../index.js';
import { Combining, type Lifetime } from './combining.js';

const BUFFER_OPTIONS = { ...COUNT_OPTIONS, ...WEIGHT_OPTIONS };

/** `Flowable`'s methods for gathering its items into arrays, windows and groups. None emits an empty one. */
export abstract class Batching<T> extends Combining<T> {
  /**
   * Gathers the items into arrays of `size`; the last may be shorter.
   * @example Flowable.range(1, 5).buffer(2); // → [1, 2], [3, 4], [5]
   * @remarks Requests `size` items for each array, and holds the arrays that are filling. With `weigh`, an array also
   * ends at `maxWeight`, `size` may be `Infinity`, and items are requested one at a time.
   */
  buffer(size: number, options: WeightOptions<T>): Flowable<T[]>;
  buffer(size: number, options?: CountOptions): Flowable<T[]>;
  buffer(size: number, options?: CountOptions & WeightOptions<T>): Flowable<T[]> {
    const checked = check.options('buffer', options, BUFFER_OPTIONS);
    const scale = scaleOf('buffer', checked);
    (scale === undefined ? check.size : check.limit)('buffer', size, 'the size');
    const isPlain = (checked.skip ?? size) === size;
    if (scale !== undefined && !isPlain) throw new TypeError('buffer: give either skip, or weigh and maxWeight.');
    if (scale === undefined && isPlain) return new Flowable(buffer(this[SOURCE], size));
    return new Flowable(bufferBy('buffer', this[SOURCE], scale ? byWeight(size, scale) : byCount(size, checked)));
  }

  /**
   * Gathers each run of neighbours with an equal key into an array. Dates and arrays are equal by value.
   * @example Flowable.just('ant', 'ape', 'bee', 'asp').bufferByKey((word) => word[0]); // → ['ant', 'ape'], ['bee'], ['asp']
   * @remarks Reads only while an array is wanted, 128 items at a time, and holds one run. For input that is not in
   * order, or a run that is larger than memory, use `externalGroupBy` of `millrace/node`.
   */
  bufferByKey(keyOf: Mapper<T, unknown>): Flowable<T[]> {
    return new Flowable(bufferBy('bufferByKey', this[SOURCE], byKey(check.callback('bufferByKey', keyOf))));
  }

  /**
   * Gathers the items of each period into an array.
   * @example Flowable.interval(100).take(5).bufferTime(260); // → [0, 1], [2, 3, 4]
   * @remarks Reads only while an array is wanted. Holds a period's items, so give a fast source a `maxSize`,
   * or `weigh` and `maxWeight`.
   */
  bufferTime(period: number, options: BatchTimeOptions & WeightOptions<T>): Flowable<T[]>;
  bufferTime(period: number, options?: BatchTimeOptions): Flowable<T[]>;
  bufferTime(period: number, options?: BatchTimeOptions & WeightOptions<T>): Flowable<T[]> {
    check.period('bufferTime', period);
    const checked = check.options('bufferTime', options, { ...BATCH_TIME_OPTIONS, ...WEIGHT_OPTIONS });
    return new Flowable(bufferBy('bufferTime', this[SOURCE], byTime(period, checked, scaleOf('bufferTime', checked))));
  }

  /**
   * Gathers the items into an array until `boundary` emits, and completes when either stream does.
   * @example Flowable.interval(100).take(5).bufferWhen(Flowable.interval(260)); // → [0, 1], [2, 3, 4]
   * @remarks Reads only while an array is wanted, and holds the items between two boundaries.
   */
  bufferWhen(boundary: FlowableInput<unknown>): Flowable<T[]> {
    return new Flowable(bufferBy('bufferWhen', this[SOURCE], byBoundary(toSource('bufferWhen', boundary))));
  }

  /**
   * Begins an array at each item of `openings`, and emits it when the stream that `closing` makes for that item signals.
   * @example Flowable.interval(100).take(6).bufferToggle(Flowable.timer(150), () => Flowable.timer(200)); // → [1, 2]
   * @remarks Reads only while an array is wanted, and holds the open arrays.
   */
  bufferToggle<O>(openings: FlowableInput<O>, closing: Lifetime<O>): Flowable<T[]> {
    return new Flowable(bufferBy('bufferToggle', this[SOURCE], toggling('bufferToggle', openings, closing)));
  }

  /**
   * Cuts the stream into streams of `size` items, each for one subscriber.
   * @example Flowable.range(1, 5).window(2).concatMap((window) => window.sum()); // → 3, 7, 5
   * @remarks Reads one window ahead, up to 128 items; with overlap, as many windows as share an item.
   */
  window(size: number, options?: CountOptions): Flowable<Flowable<T>> {
    const cutter = byCount(check.size('window', size), check.options('window', options, COUNT_OPTIONS));
    return new Flowable(windowBy('window', this[SOURCE], cutter, asFlowable));
  }

  /**
   * Cuts the stream into one stream for each period.
   * @example Flowable.interval(100).take(5).windowTime(260).concatMap((window) => window.count()); // → 2, 3
   * @remarks Reads up to 128 items, or `maxSize`, ahead.
   */
  windowTime(period: number, options?: BatchTimeOptions): Flowable<Flowable<T>> {
    const cutter = byTime(check.period('windowTime', period), check.options('windowTime', options, BATCH_TIME_OPTIONS));
    return new Flowable(windowBy('windowTime', this[SOURCE], cutter, asFlowable));
  }

  /**
   * Cuts the stream each time `boundary` emits, and completes when either stream does.
   * @example Flowable.interval(100).take(5).windowWhen(Flowable.interval(260)).concatMap((window) => window.count()); // → 2, 3
   * @remarks Reads 128 items ahead.
   */
  windowWhen(boundary: FlowableInput<unknown>): Flowable<Flowable<T>> {
    return new Flowable(windowBy('windowWhen', this[SOURCE], byBoundary(toSource('windowWhen', boundary)), asFlowable));
  }

  /**
   * Begins a window at each item of `openings`, and ends it when the stream that `closing` makes for that item signals.
   * @example Flowable.interval(100).take(6).windowToggle(Flowable.timer(150), () => Flowable.timer(200)).flatMap((window) => window); // → 1, 2
   * @remarks Reads 128 items ahead.
   */
  windowToggle<O>(openings: FlowableInput<O>, closing: Lifetime<O>): Flowable<Flowable<T>> {
    const cutter = toggling('windowToggle', openings, closing);
    return new Flowable(windowBy('windowToggle', this[SOURCE], cutter, asFlowable));
  }

  /**
   * Splits the stream into one stream for each key. A key whose group has ended gets a new group.
   * @example Flowable.range(1, 5).groupBy((n) => n % 2).flatMap((group) => group.sum()); // → 9, 6
   * @remarks Reads `prefetch` items ahead for all groups together, and holds every open group: see `maxGroups` and
   * `maxIdle`. Fails with a `MissingBackpressureError` where the consumer's concurrency would deadlock it. For
   * more keys than fit in memory, use `externalGroupBy` or `writePartitioned` of `millrace/node`.
   */
  groupBy<K>(keyOf: Mapper<T, K>, options?: GroupByOptions<T>): Flowable<GroupedFlowable<K, T>> {
    check.callback('groupBy', keyOf);
    const checked = check.options('groupBy', options, GROUP_BY_OPTIONS);
    return new Flowable(groupBy(this[SOURCE], keyOf, (items, key) => new GroupedFlowable(key, items), checked));
  }
}

const asFlowable = <T>(items: Source<T>): Flowable<T> => new Flowable(items);

function toggling<O>(name: string, openings: FlowableInput<O>, closing: Lifetime<O>): Cutter {
  return byToggle(toSource(name, openings), check.callback(name, closing));
}
