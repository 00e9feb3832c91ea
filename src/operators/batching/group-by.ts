import { immediate } from '../../kit/callbacks.js';
import type { Source } from '../../kit/source.js';
import { Timer } from '../../kit/timer.js';
import * as check from '../../protocol/checks.js';
import type { Mapper } from '../transforming/stages.js';
import type { Branch } from './splitting/branch.js';
import type { SplitOptions } from './splitting/splitter.js';
import { splitting } from './splitting/splitting.js';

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
    // Where groups are evicted, they are kept in the order of their last items.
    const groups = new Map<K, Branch<T>>();
    const timer = new Timer(splitter.scope, scheduler);
    let index = 0;

    function closeOldestWhile(condition: (group: Branch<T>) => boolean): Branch<T> | undefined {
      for (const [key, group] of groups) {
        if (!condition(group)) return group;
        groups.delete(key);
        group.close();
      }
    }

    function closeIdle(): void {
      if (maxIdle === undefined) return;
      const now = timer.now();
      const oldest = closeOldestWhile((group) => group.lastItemAt + maxIdle <= now);
      if (oldest !== undefined) timer.start(oldest.lastItemAt + maxIdle - now, closeIdle);
    }

    function open(key: K): Branch<T> | undefined {
      if (groups.size >= maxGroups && !splitter.out.closed) closeOldestWhile(() => groups.size >= maxGroups);
      const group = splitter.open((items) => present(items, key));
      if (!group?.open) return undefined;
      groups.set(key, group);
      group.onCancel = groups.delete.bind(groups, key);
      return group;
    }

    function touch(key: K, group: Branch<T>): void {
      groups.delete(key);
      groups.set(key, group);
      if (maxIdle === undefined) return;
      group.lastItemAt = timer.now();
      if (!timer.running) timer.start(maxIdle, closeIdle);
    }

    return {
      next(item) {
        const key = immediate('groupBy', 'key function', keyOf(item, index++));
        const group = groups.get(key) ?? open(key);
        if (group === undefined) return splitter.drop(item);
        if (evicts) touch(key, group);
        group.push(item);
      },
    };
  });
}
