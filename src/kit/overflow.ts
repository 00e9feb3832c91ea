import * as check from '../protocol/checks.js';
import { MissingBackpressureError } from '../protocol/errors.js';
import { watchResult } from './callbacks.js';
import type { Outlet } from './outlet.js';
import type { WeighedBacklog } from './weighed-backlog.js';

/**
 * What to do with an item that finds no demand and no room: `'buffer'` and `'error'` fail the stream,
 * `'drop'` drops that item, and `'latest'` drops the oldest one held.
 */
export type Overflow = 'buffer' | 'drop' | 'latest' | 'error';

export interface DropOptions<T> {
  /** Receives each item that is dropped. */
  onDrop?: (item: T) => void;
}

export interface OverflowOptions<T> extends DropOptions<T> {
  /** Default: `'buffer'`. */
  overflow?: Overflow;
  /** How many items to hold beyond demand. Default: 1024 for `'buffer'`, 1 for `'latest'`, otherwise 0. */
  capacity?: number;
}

export const CAPACITY: Record<Overflow, number> = { buffer: 1024, latest: 1, drop: 0, error: 0 };

export const DROP_OPTIONS = { onDrop: check.callback };
export const OVERFLOW_OPTIONS = {
  overflow: check.oneOf(...Object.keys(CAPACITY)),
  capacity: check.count,
  onDrop: check.callback,
};

/** Makes a function that accounts for a dropped item, and tells `onDrop`. It never throws. */
export function dropping<T>(out: Outlet<unknown>, onDrop: ((item: T) => unknown) | undefined): (item: T) => void {
  return (item) => {
    out.discard(item);
    if (onDrop !== undefined) out.attempt(() => watchResult(out, onDrop(item)));
  };
}

/** Makes a function that pushes to `out` for a producer that cannot be slowed. It never throws. */
export function overflowing<T>(out: Outlet<T>, options: OverflowOptions<T>): (item: T) => void;
/** @internal With a limit by weight, it throws for a bad one. */
export function overflowing<T>(
  out: Outlet<T>,
  options: OverflowOptions<T>,
  weights?: WeighedBacklog<T>,
): (item: T) => void;
export function overflowing<T>(
  out: Outlet<T>,
  options: OverflowOptions<T>,
  weights?: WeighedBacklog<T>,
): (item: T) => void {
  const { overflow = 'buffer', capacity = weights === undefined ? CAPACITY[overflow] : Infinity, onDrop } = options;
  const { pacer } = out.run;
  const drop = dropping(out, onDrop);
  const drops = overflow === 'drop' || overflow === 'latest';
  const isFull = (weight: number): boolean => out.backlog >= capacity || weights?.fits(weight) === false;

  function outrun(): MissingBackpressureError {
    const [limit, option] =
      out.backlog >= capacity ? [capacity, 'capacity'] : [`a weight of ${weights!.scale.maxWeight}`, 'maxWeight'];
    const advice = `Raise ${option}, or set overflow to 'drop' or 'latest'.`;
    return new MissingBackpressureError(`${out.name}: items outran demand by more than ${limit}. ${advice}`);
  }

  return (item) => {
    pacer.notePush();
    const weight = weights === undefined ? 0 : weights.scale.weigh(item);
    // A pause must not cause an overflow. A policy that drops accepts that time passes, and ends only a pause on this stack.
    while ((drops ? pacer.pause : pacer.pauses) !== undefined && isFull(weight) && pacer.catchUp());
    const fits = out.closed || item === null || !isFull(weight);
    if (fits || (overflow === 'latest' && capacity > 0)) {
      weights?.add(weight);
      out.push(item);
      if (fits) return;
      do drop(out.retract());
      while (weights?.overfull);
      return;
    }
    const error = drops ? undefined : outrun();
    drop(item);
    if (error !== undefined) out.error(error);
  };
}
