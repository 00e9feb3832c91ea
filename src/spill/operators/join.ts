import type { Outlet } from '../../kit/outlet.js';
import type { Source } from '../../kit/source.js';
import { toPairs, type BiFlowableInput } from '../../operators/pairs/tuples.js';
import * as check from '../../protocol/checks.js';
import { BiFlowable } from '../../streams/index.js';
import { compareKeys, EntryBuilder } from '../bytes/entry.js';
import type { Coroutine } from '../coroutine.js';
import { SpillReader } from '../reader.js';
import { Sorter } from '../sorting/sorter.js';
import { spilling, takeValue } from '../spilling.js';
import { idOf } from '../storage/discard-log.js';
import { EntryListReader, type EntryCursor } from '../storage/entry-list-reader.js';
import { EntryList } from '../storage/entry-list.js';
import { planFor, SPILL_OPTIONS, type SpillOptions } from '../storage/plan.js';
import type { Spill } from '../storage/spill.js';

export type ExternalJoinType = 'inner' | 'left' | 'right' | 'full';

/** The left and the right value for a key. A side that lacks the key is `undefined`. */
export type ExternalJoinedValues<L, R, Type extends ExternalJoinType> = [
  left: Type extends 'right' | 'full' ? L | undefined : L,
  right: Type extends 'left' | 'full' ? R | undefined : R,
];

export interface ExternalJoinOptions<Type extends ExternalJoinType = ExternalJoinType> extends SpillOptions {
  /** Whose pairs are kept when they have no match: nobody's, one side's, or both sides'. Default: 'inner'. */
  type?: Type;
}

const NAME = 'externalJoin';
const JOIN_OPTIONS = { ...SPILL_OPTIONS, type: check.oneOf('inner', 'left', 'right', 'full') };

type Joined = [key: unknown, values: [unknown, unknown]];

/**
 * An operator for `BiFlowable.compose` that joins two unsorted streams of any size, pairing each key with
 * `[left, right]`, in the order of the keys. It emits copies, so values must be plain data.
 * @example BiFlowable.zip([2, 1], ['b', 'a']).compose(externalJoin([[2, 'x']], { type: 'left' }));
 * @remarks Reads all of both sides, as fast as the disk drains. Holds about `memory` bytes, and the rest in a file.
 */
export function externalJoin<K, L, R, Type extends ExternalJoinType = 'inner'>(
  right: BiFlowableInput<K, R>,
  options?: ExternalJoinOptions<Type>,
): (left: BiFlowableInput<K, L>) => BiFlowable<K, ExternalJoinedValues<L, R, Type>> {
  const { type = 'inner', ...rest } = check.options(NAME, options, JOIN_OPTIONS);
  const plan = planFor(NAME, rest);
  const rights = toPairs(NAME, right);
  return (left) => {
    const lefts = toPairs(NAME, left);
    const joined = spilling<Joined>(plan, 'pairs', function* (out, spill) {
      const sorters = [new Sorter(spill), new Sorter(spill)];
      const readers = [lefts, rights].map((source: Source<[K, unknown]>, side) => {
        const take = ([key, value]: [K, unknown]): number => sorters[side].take(spill.codec.encode(key, value));
        return new SpillReader(out, spill, { source, take, sorters: [sorters[side]] });
      });
      yield* SpillReader.readAll(...readers);
      yield* join(out, spill, [yield* sorters[0].sorted(), yield* sorters[1].sorted()], type);
    });
    return new BiFlowable(toPairs(NAME, joined as Source<[K, ExternalJoinedValues<L, R, Type>]>));
  };
}

function* join(out: Outlet<Joined>, spill: Spill, [left, right]: EntryCursor[], type: ExternalJoinType): Coroutine {
  const { codec, plan, discards } = spill;
  const held = new EntryBuilder();
  let hasLeft = yield* left.wait();
  let hasRight = yield* right.wait();
  while (hasLeft || hasRight) {
    const sign = !hasRight ? -1 : !hasLeft ? 1 : compareKeys(left.entry, right.entry);
    if (sign !== 0) {
      const { entry } = sign < 0 ? left : right;
      if (type === 'full' || type === (sign < 0 ? 'left' : 'right')) {
        while (!out.ready) yield;
        const value = takeValue(spill, entry);
        out.push([codec.decodeKey(entry), sign < 0 ? [value, undefined] : [undefined, value]]);
      }
      if (sign < 0) hasLeft = left.step() || (yield* left.wait());
      else hasRight = right.step() || (yield* right.wait());
      continue;
    }

    // Each left value needs all right values of its key: one page of them is kept decoded, and the rest is stored.
    const current = held.copyKey(right.entry);
    const key = codec.decodeKey(current);
    const matches: unknown[] = [];
    const matchIds: number[] | undefined = discards && [];
    let rest: EntryList | undefined;
    for (let size = 0; hasRight && compareKeys(right.entry, current) === 0;) {
      if (size < plan.page) {
        matches.push(codec.decodeValue(right.entry));
        matchIds?.push(idOf(right.entry));
      } else (rest ??= new EntryList(spill.pages)).add(right.entry);
      size += right.entry.size;
      hasRight = right.step() || (yield* right.wait());
    }
    rest?.seal();

    for (let again = true; again;) {
      const value = codec.decodeValue(left.entry);
      const id = discards && idOf(left.entry);
      hasLeft = left.step() || (yield* left.wait());
      again = hasLeft && compareKeys(left.entry, current) === 0;
      for (let at = 0; at < matches.length; at++) {
        if (at > 0 && spill.shouldPause(0)) yield* spill.pause();
        while (!out.ready) yield;
        discards?.markPassed(id!);
        discards?.markPassed(matchIds![at]);
        out.push([key, [value, matches[at]]]);
      }
      const cursor = rest && new EntryListReader(spill, rest, again);
      while (cursor !== undefined && (cursor.step() || (yield* cursor.wait()))) {
        while (!out.ready) yield;
        out.push([key, [value, takeValue(spill, cursor.entry)]]);
      }
    }
  }
}
