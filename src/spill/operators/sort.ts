import { immediate } from '../../kit/callbacks.js';
import type { Source } from '../../kit/source.js';
import { naturalOrder, type Comparator } from '../../operators/folding/order.js';
import * as check from '../../protocol/checks.js';
import { isPlainObject } from '../../protocol/kind.js';
import { toSource, type FlowableInput } from '../../sources/input.js';
import { Flowable } from '../../streams/index.js';
import type { StoredEntry } from '../bytes/entry.js';
import type { ExternalKey } from '../keys/write.js';
import { SpillReader } from '../reader.js';
import type { CustomOrder } from '../sorting/by-comparator.js';
import { Sorter } from '../sorting/sorter.js';
import { emitValues, spilling } from '../spilling.js';
import {
  planFor,
  SPILL_OPTIONS,
  type ExternalSortOptions,
  type SpillOptions,
  type SpillPlan,
} from '../storage/plan.js';
import type { Spill } from '../storage/spill.js';

export interface ExternalSortByOptions<K> extends SpillOptions {
  /** The order of the keys. Default: ascending, with strings as by `<`, and arrays part by part. */
  compare?: Comparator<K>;
}

/** `prepare` runs for each subscriber. It may give the sorter an order, and returns what makes an item's entry. */
function sort<T>(
  plan: SpillPlan,
  source: Source<T>,
  prepare: (spill: Spill, sorter: Sorter) => (item: T) => StoredEntry,
): Flowable<T> {
  return new Flowable(
    spilling<T>(plan, 'items', function* (out, spill) {
      const sorter = new Sorter(spill);
      const encode = prepare(spill, sorter);
      const take = (item: T): number => sorter.take(encode(item));
      yield* SpillReader.readAll(new SpillReader(out, spill, { source, take, sorters: [sorter] }));
      yield* emitValues(out, spill, yield* sorter.sorted());
    }),
  );
}

/** A string that is its own key is stored once, with an empty value, unless the discard log needs the value for an id. */
const entryOf = ({ codec, discards }: Spill, key: unknown, item: unknown): StoredEntry =>
  typeof item === 'string' && item === key && discards === undefined ? codec.encodeText(item) : codec.encode(key, item);

function customOrder<V>(name: string, compare: Comparator<V>, decode: CustomOrder['decode']): CustomOrder {
  return { decode, compare: (a, b) => immediate(name, 'comparator', compare(a as V, b as V)) };
}

/**
 * An operator for `compose` that sorts more items than fit in memory, stably, by a key that is computed once for each.
 * An array as the key sorts by several columns. It emits copies, so items must be plain data.
 * @example readCsv('orders.csv').compose(externalSortBy((order) => [order.country, -Number(order.total)]));
 * @remarks Reads all of its source, as fast as the disk drains. Holds about `memory` bytes, and the rest in a file.
 */
export function externalSortBy<T, K extends ExternalKey = ExternalKey>(
  keyOf: (item: T) => K,
  options?: ExternalSortByOptions<K>,
): (items: FlowableInput<T>) => Flowable<T> {
  const name = 'externalSortBy';
  check.callback(name, keyOf);
  const { compare, ...rest } = check.options(name, options, { ...SPILL_OPTIONS, compare: check.callback });
  const plan = planFor(name, rest);
  return (items) =>
    sort(plan, toSource(name, items), (spill, sorter) => {
      if (compare !== undefined) sorter.order = customOrder(name, compare, (entry) => spill.codec.decodeKey(entry));
      return (item) => entryOf(spill, keyOf(item), item);
    });
}

/**
 * An operator for `compose` that sorts more items than fit in memory, stably, by `compare` or else by `<`.
 * It emits copies, so items must be plain data. Where a key says the order, `externalSortBy` is faster.
 * @example readCsv('orders.csv').compose(externalSort((a, b) => Number(a.total) - Number(b.total)));
 * @remarks Reads all of its source, as fast as the disk drains. Holds about `memory` bytes, and the rest in a file.
 */
export function externalSort<T>(
  compare?: Comparator<T>,
  options?: ExternalSortOptions,
): (items: FlowableInput<T>) => Flowable<T> {
  const name = 'externalSort';
  check.optionalCallback(name, compare);
  const plan = planFor(name, check.options(name, options, SPILL_OPTIONS));
  return (items) =>
    sort(plan, toSource(name, items), (spill, sorter) => {
      const order = customOrder(name, compare ?? defaultOrder, (entry) => spill.codec.decodeValue(entry));
      let type: string | undefined;
      return (item) => {
        // While the items are all strings or all numbers, their bytes have the order of `<`.
        type ??= typeof item;
        if (compare || typeof item !== type || (type !== 'string' && type !== 'number')) sorter.order = order;
        return entryOf(spill, sorter.order === undefined ? item : undefined, item);
      };
    });
}

/** Refuses plain objects, which `<` finds all equal and so would leave unsorted. */
function defaultOrder<T>(a: T, b: T): number {
  if (!isPlainObject(a) && !isPlainObject(b)) return naturalOrder(a, b);
  throw new TypeError('externalSort: objects have no order of their own. Give a comparator, or use externalSortBy.');
}
