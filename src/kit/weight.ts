import * as check from '../protocol/checks.js';
import { immediate } from './callbacks.js';

export interface WeighOptions<T> {
  /** What an item counts for, such as its bytes: a finite number from 0. */
  weigh?: (item: T) => number;
}

export interface WeightOptions<T> extends WeighOptions<T> {
  /** The limit on the sum of the weights. A heavier item goes alone. Give it together with `weigh`. */
  maxWeight?: number;
}

export const WEIGH_OPTIONS = { weigh: check.callback };
export const WEIGHT_OPTIONS = {
  ...WEIGH_OPTIONS,
  maxWeight: check.rule('maxWeight', 'a number above 0', (n) => typeof n === 'number' && n > 0),
};

/** How an operator weighs its items, and how much it may take on. */
export interface Scale<T> {
  readonly weigh: (item: T) => number;
  readonly maxWeight: number;
}

/** The scale that the options ask for, if any. Its `weigh` throws for a bad weight. */
export function scaleOf<T>(name: string, { weigh, maxWeight }: WeightOptions<T>): Scale<T> | undefined {
  if (weigh === undefined && maxWeight === undefined) return undefined;
  if (weigh === undefined || maxWeight === undefined) {
    const [given, missing] = weigh === undefined ? ['maxWeight', 'weigh'] : ['weigh', 'maxWeight'];
    throw new TypeError(`${name}: ${given} does nothing without ${missing}. Give both.`);
  }
  return {
    maxWeight,
    weigh(item) {
      const weight = weigh(item);
      if (Number.isFinite(weight) && weight >= 0) return weight;
      immediate(name, 'weigh function', weight);
      return check.refuse(name, 'the weight that weigh returns', 'a finite number from 0', weight);
    },
  };
}
