import { LinkedList, listNode } from '../../collections/linked-list.js';
import { immediate } from '../../kit/callbacks.js';
import type { Source } from '../../kit/source.js';
import { Timer } from '../../kit/timer.js';
import * as check from '../../protocol/checks.js';
import type { Mapper } from '../transforming/stages.js';
import type { Branch, SplitOptions } from './splitting/branch.js';
import { splitting } from './splitting/splitter.js';

export interface GroupByOptions<T> extends SplitOptions<T> {
  /** A new group past this many completes the one that has gone longest without an item. */
  maxGroups?: number;
  /** Completes a group that has had no item for this many milliseconds. */
  maxIdle?: number;
}

export const GROUP_BY_OPTIONS = {
  maxGroups: check.limit,
  maxIdle: check.period,
  prefetch: check.size,
  scheduler: check.scheduler,
  onDrop: check.callback,
};

export function groupBy<T, K, G>(
  source: Source<T>,
  keyOf: Mapper<T, K>,
  present: (items: Source<T>, key: K) => G,
  options: GroupByOptions<T>,
): Source<G> {
  const { maxGroups = Infinity, maxIdle, scheduler } = options;
  const evicts = maxGroups !== Infinity || maxIdle !== undefined;
  const plan = { ...options, needsAll: true, expires: maxIdle !== undefined };
  return splitting<T, G>('groupBy', source, plan, (splitter) => {
    const groups = new Map<K, Branch<T>>();
    // Where groups are evicted, they are listed in the order of their last items.
    const byAge = new LinkedList<Branch>();
    const timer = new Timer(splitter.scope, scheduler);
    let index = 0;

    function forget(key: K, group: Branch<T>): void {
      groups.delete(key);
      if (group.ageNode !== undefined) byAge.remove(group.ageNode);
    }

    function evict(group: Branch): void {
      group.onCancel!();
      group.close();
    }

    function closeIdle(): void {
      const now = timer.now();
      const timeLeft = (): number => byAge.first!.value.lastItemAt + maxIdle! - now;
      while (byAge.first !== undefined && timeLeft() <= 0) evict(byAge.first.value);
      if (byAge.first !== undefined) timer.start(timeLeft(), closeIdle);
    }

    function open(key: K): Branch<T> | undefined {
      if (groups.size >= maxGroups && !splitter.out.closed) evict(byAge.first!.value);
      const group = splitter.open<T>((items) => present(items, key));
      if (!group?.open) return undefined;
      groups.set(key, group);
      group.onCancel = forget.bind(undefined, key, group);
      return group;
    }

    function touch(group: Branch<T>): void {
      if (group.ageNode !== undefined) byAge.remove(group.ageNode);
      byAge.push((group.ageNode ??= listNode<Branch>(group)));
      if (maxIdle === undefined) return;
      group.lastItemAt = timer.now();
      if (!timer.running) timer.start(maxIdle, closeIdle);
    }

    return {
      next(item) {
        const key = immediate('groupBy', 'key function', keyOf(item, index++));
        const group = groups.get(key) ?? open(key);
        if (group === undefined) return splitter.drop(item);
        if (evicts === true) touch(group);
        group.push(item);
      },
    };
  });
}
