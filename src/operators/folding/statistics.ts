import { immediate } from '../../kit/callbacks.js';
import type { Source } from '../../kit/source.js';
import { refuse } from '../../protocol/checks.js';
import { map, mapNotNull, type Mapper } from '../transforming/stages.js';
import { choose, collect, fold } from './fold.js';
import { byKey, Keyed, naturalOrder, type Comparator } from './order.js';

export const zero = (): number => 0;
export const increment = (count: number): number => count + 1;

export function count(source: Source<unknown>): Source<number> {
  return fold('count', source, increment, zero);
}

// Adding text, such as a CSV cell, would silently join it instead.
function addend(name: string, value: unknown): number {
  return typeof value === 'number' ? value : refuse(name, 'each value', 'a number; convert it with Number()', value);
}

export function sum<T>(source: Source<T>, valueOf?: Mapper<T, number>): Source<number> {
  const values: Source<unknown> = valueOf ? map('sum', source, valueOf) : source;
  return fold('sum', values, (total, value) => total + addend('sum', value), zero);
}

export function average<T>(source: Source<T>, valueOf?: Mapper<T, number>): Source<number> {
  const values: Source<unknown> = valueOf ? map('average', source, valueOf) : source;
  const start = (): { total: number; n: number } => ({ total: 0, n: 0 });
  const tally = collect('average', values, start, (running, value) => {
    running.total += addend('average', value);
    running.n++;
  });
  return mapNotNull(tally, ({ total, n }) => (n === 0 ? null : total / n), {});
}

/** The first of the least items if `direction` is -1, or of the greatest if it is 1. */
export function extreme<T>(
  name: string,
  source: Source<T>,
  direction: 1 | -1,
  compare: Comparator<T> = naturalOrder,
): Source<T> {
  return choose(name, source, (item, best) => immediate(name, 'comparator', compare(item, best)) * direction > 0);
}

export function extremeBy<T>(
  name: string,
  source: Source<T>,
  direction: 1 | -1,
  keyOf: (item: T) => unknown,
): Source<T> {
  const keyed = map(name, source, (item) => new Keyed(name, item, keyOf));
  return map(name, extreme(name, keyed, direction, byKey()), ({ item }) => item);
}
