import type { Outlet } from '../../kit/outlet.js';
import { producer } from '../../kit/producer.js';
import type { Source } from '../../kit/source.js';
import * as check from '../../protocol/checks.js';
import { toSource, type FlowableInput } from '../../sources/input.js';
import { Flowable, GroupedFlowable } from '../../streams/index.js';
import { runCoroutine, type Coroutine } from '../coroutine.js';
import { Grouper, isGroupHeader, keyOfGroupHeader } from '../grouping/grouper.js';
import { StoredGroups } from '../grouping/stored-groups.js';
import type { ExternalKey } from '../keys/write.js';
import { SpillReader } from '../reader.js';
import { EntryList } from '../storage/entry-list.js';
import { planFor, SPILL_OPTIONS, type SpillOptions, type SpillPlan } from '../storage/plan.js';
import { Spill } from '../storage/spill.js';

const NAME = 'externalGroupBy';

export function groupsOf<T, K>(
  plan: SpillPlan,
  source: Source<T>,
  keyOf: (item: T) => K,
): Flowable<GroupedFlowable<K, T>> {
  function* group(out: Outlet<GroupedFlowable<K, T>>, spill: Spill, groups: StoredGroups): Coroutine {
    const grouper = new Grouper(spill);
    function take(item: T): number {
      const entry = spill.codec.encode(keyOf(item), item);
      grouper.add(entry, grouper.table.numberOf(entry));
      return entry.size;
    }
    yield* SpillReader.readAll(new SpillReader(out, spill, { source, take, sorters: grouper.sorters }));

    // Each group is copied to its own list, so that groups can be read late, side by side, or not at all.
    const cursor = yield* grouper.groups();
    let more = yield* cursor.wait();
    while (more) {
      const key = keyOfGroupHeader(cursor.entry) as K;
      const list = new EntryList(spill.pages);
      while (!out.ready) yield;
      while ((more = cursor.step() || (yield* cursor.wait())) && !isGroupHeader(cursor.entry)) list.add(cursor.entry);
      out.push(new GroupedFlowable(key, groups.sourceFor<T>(list.sealCompactly())));
    }
  }

  return new Flowable(
    producer(plan.name, (out) => {
      const spill = new Spill(plan, out, 'items');
      return runCoroutine(out, group(out, spill, new StoredGroups(out, spill)));
    }),
  );
}

/**
 * An operator for `compose` that splits a stream of any size into one stream for each key, and emits these one after
 * another, as their keys first came. A group may be larger than memory. Items are copied, so they must be plain data.
 * @example readCsv('orders.csv').compose(externalGroupBy((order) => order.customer)).concatMap((orders) => orders.count());
 * @remarks Reads all of its source first. Holds about `memory` bytes, and the rest in a file. A group takes one
 * subscriber, until the whole stream has ended; one that gets none is skipped.
 */
export function externalGroupBy<T, K extends ExternalKey = ExternalKey>(
  keyOf: (item: T) => K,
  options?: SpillOptions,
): (items: FlowableInput<T>) => Flowable<GroupedFlowable<K, T>> {
  check.callback(NAME, keyOf);
  const plan = planFor(NAME, check.options(NAME, options, SPILL_OPTIONS));
  return (items) => groupsOf(plan, toSource(NAME, items), keyOf);
}
