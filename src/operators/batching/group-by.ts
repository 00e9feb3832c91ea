import { LinkedList, listNode, type ListNode } from '../../collections/linked-list.js';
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

interface OpenGroup<K, T> {
  readonly key: K;
  readonly branch: Branch<T>;
  lastItemAt: number;
  node: ListNode<OpenGroup<K, T>> | undefined;
}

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
    const groups = new Map<K, OpenGroup<K, T>>();
    // Where groups are evicted, they are listed in the order of their last items.
    const byAge = new LinkedList<OpenGroup<K, T>>();
    const timer = new Timer(splitter.scope, scheduler);
    let index = 0;

    function close(group: OpenGroup<K, T>): void {
      groups.delete(group.key);
      if (group.node !== undefined) byAge.remove(group.node);
      group.branch.close();
    }

    function closeIdle(): void {
      const now = timer.now();
      const timeLeft = (): number => byAge.first!.value.lastItemAt + maxIdle! - now;
      while (byAge.first !== undefined && timeLeft() <= 0) close(byAge.first.value);
      if (byAge.first !== undefined) timer.start(timeLeft(), closeIdle);
    }

    function open(key: K): OpenGroup<K, T> | undefined {
      if (groups.size >= maxGroups && !splitter.out.closed) close(byAge.first!.value);
      const branch = splitter.open<T>((items) => present(items, key));
      if (!branch?.open) return undefined;
      const group = { key, branch, lastItemAt: 0, node: undefined };
      groups.set(key, group);
      branch.onCancel = () => close(group);
      return group;
    }

    function touch(group: OpenGroup<K, T>): void {
      if (group.node !== undefined) byAge.remove(group.node);
      byAge.push((group.node ??= listNode(group)));
      if (maxIdle === undefined) return;
      group.lastItemAt = timer.now();
      if (!timer.running) timer.start(maxIdle, closeIdle);
    }

    return {
      next(item) {
        const key = immediate('groupBy', 'key function', keyOf(item, index++));
        const group = groups.get(key) ?? open(key);
        if (group === undefined) return splitter.drop(item);
        if (evicts) touch(group);
        group.branch.push(item);
      },
    };
  });
}
