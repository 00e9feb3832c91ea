import type { Pairs } from '../../fusion/pairs.js';
import { immediate } from '../../kit/callbacks.js';
import { Inlet } from '../../kit/inlet.js';
import { producer } from '../../kit/producer.js';
import * as check from '../../protocol/checks.js';
import { describe } from '../../protocol/errors.js';
import type { PrefetchOptions } from '../flattening/options.js';
import { naturalOrder, type Comparator } from '../folding/order.js';

export type JoinType = 'inner' | 'left' | 'full';

/** The left and the right value for a key. A side that lacks the key is `undefined`. */
export type JoinedValues<L, R, Type extends JoinType> = [
  left: Type extends 'full' ? L | undefined : L,
  right: Type extends 'inner' ? R : R | undefined,
];

export interface MergeJoinOptions<K, Type extends JoinType = JoinType> extends PrefetchOptions {
  /** Whose pairs are kept when they have no match: nobody's, the left side's, or both sides'. Default: 'inner'. */
  type?: Type;
  /** The order that both sides are sorted in. Default: that of `<`, for numbers, strings and dates. */
  compare?: Comparator<K>;
}

export const MERGE_JOIN_OPTIONS = {
  type: check.oneOf('inner', 'left', 'full'),
  compare: check.callback,
  prefetch: check.limit,
};

// `<` finds no difference between NaN and a number, or between two objects, and such keys must not match.
const strictOrder = (a: unknown, b: unknown): number => naturalOrder(a, b) || (a?.valueOf() === b?.valueOf() ? 0 : NaN);

const show = (key: unknown): string =>
  Array.isArray(key) ? `[${key.map(describe).join(', ')}]` : describe(key instanceof Date ? key.toJSON() : key);

export function mergeJoin<K, L, R>(
  lefts: Pairs<K, L>,
  rights: Pairs<K, R>,
  { type = 'inner', compare = strictOrder, prefetch }: MergeJoinOptions<K>,
): Pairs<K, [L | undefined, R | undefined]> {
  function order(a: K, b: K): number {
    const sign = immediate('mergeJoin', 'comparator', compare(a, b));
    if (typeof sign === 'number' && sign === sign) return sign;
    throw new TypeError(`mergeJoin: keys ${show(a)} and ${show(b)} have no order. Give a compare that returns one.`);
  }

  /** Takes pairs from one side, and checks their order. */
  function reader<V>(side: string, inlet: Inlet<[K, V]>): () => [K, V] {
    let previous: K;
    let index = 0;
    return () => {
      const pair = inlet.peek();
      const key = pair[0];
      if (index > 0 && order(previous, key) > 0) {
        const fault = `${side} key ${show(key)} at index ${index} comes after ${show(previous)}`;
        throw new RangeError(`mergeJoin: ${fault}. Both sides must be sorted by key.`, { cause: key });
      }
      previous = key;
      index++;
      return inlet.next();
    };
  }

  return producer('mergeJoin', (out) => {
    const left = new Inlet<[K, L]>(out, { prefetch, failFast: true });
    const right = new Inlet<[K, R]>(out, { prefetch, failFast: true });
    const takeLeft = reader('left', left);
    const takeRight = reader('right', right);
    // The right pairs with the current key, and how many of them have been joined with the next left pair.
    let matches: [K, R][] = [];
    let joined = 0;

    const hasCurrentKey = (inlet: Inlet<[K, unknown]>): boolean =>
      inlet.size > 0 && order(inlet.peek()[0], matches[0][0]) === 0;
    const isKnown = (inlet: Inlet<unknown>): boolean => inlet.hasNext() || inlet.exhausted;

    // Both step functions return false when they must wait for input or demand.
    function stepWithinKey(): boolean {
      if (!hasCurrentKey(left)) {
        matches = [];
      } else if (joined < matches.length) {
        if (!out.ready) return false;
        const [key, value] = left.peek();
        out.push([key, [value, matches[joined++][1]]]);
      } else if (!isKnown(right)) {
        return false;
      } else if (hasCurrentKey(right)) {
        matches.push(takeRight());
      } else {
        takeLeft();
        joined = 0;
      }
      return true;
    }

    // Both sides are read to their ends, since a key out of order there would mean a match that was missed.
    function stepToNextKey(): boolean {
      if (!isKnown(right)) return false;
      if (left.exhausted && right.exhausted) out.complete();
      if (!out.ready) return false;
      const sign = right.exhausted ? -1 : left.exhausted ? 1 : order(left.peek()[0], right.peek()[0]);
      if (sign === 0) {
        matches.push(takeRight());
      } else if (sign < 0) {
        const pair = takeLeft();
        if (type === 'inner') out.discard(pair);
        else out.push([pair[0], [pair[1], undefined]]);
      } else {
        const pair = takeRight();
        if (type === 'full') out.push([pair[0], [undefined, pair[1]]]);
        else out.discard(pair);
      }
      return true;
    }

    return {
      start() {
        left.connect(lefts);
        right.connect(rights);
      },
      pull() {
        while (!out.closed && isKnown(left) && (matches.length > 0 ? stepWithinKey() : stepToNextKey()));
      },
    };
  });
}
