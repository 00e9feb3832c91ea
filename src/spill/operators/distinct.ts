import * as check from '../../protocol/checks.js';
import { toSource, type FlowableInput } from '../../sources/input.js';
import { Flowable } from '../../streams/index.js';
import { Grouper } from '../grouping/grouper.js';
import type { ExternalKey } from '../keys/write.js';
import { SpillReader } from '../reader.js';
import { emitValues, spilling } from '../spilling.js';
import { planFor, SPILL_OPTIONS, type SpillOptions } from '../storage/plan.js';

const NAME = 'externalDistinct';

/**
 * An operator for `compose` that keeps the first item of each value, or of each key, in the order of the input, with
 * more keys than fit in memory. Items must be plain data.
 * @example readCsv('orders.csv').compose(externalDistinct((order) => [order.customer, order.day]));
 * @remarks Emits as it reads while the keys fit in `memory`, and the rest when its source has ended, from a file.
 */
export function externalDistinct<T>(
  keyOf?: (item: T) => ExternalKey,
  options?: SpillOptions,
): (items: FlowableInput<T>) => Flowable<T> {
  check.optionalCallback(NAME, keyOf);
  const plan = planFor(NAME, check.options(NAME, options, SPILL_OPTIONS));
  return (items) => {
    const source = toSource(NAME, items);
    return new Flowable(
      spilling<T>(plan, 'items', function* (out, spill) {
        const grouper = new Grouper(spill);
        const { table, sorters } = grouper;
        function take(item: T): number {
          // Even an item that need not be stored is encoded, so that what is refused does not depend on the memory.
          const entry = spill.codec.encode(keyOf === undefined ? item : keyOf(item), item);
          const known = table.size;
          const number = table.numberOf(entry);
          if (number < 0) grouper.add(entry, number);
          else if (number === known) out.push(item);
          else out.discard(item);
          return entry.size;
        }
        const reader = new SpillReader(out, spill, { source, take, sorters, emits: true });
        yield* SpillReader.readAll(reader);
        yield* emitValues(out, spill, yield* grouper.overflowFirsts());
        out.end(reader.link.takeEnding());
      }),
    );
  };
}
