import { Load } from '../../collections/load.js';
import { immediate } from '../../kit/callbacks.js';
import type { Outlet } from '../../kit/outlet.js';
import type { Source } from '../../kit/source.js';
import { Timer } from '../../kit/timer.js';
import { listen } from '../../kit/trigger.js';
import type { Scale } from '../../kit/weight.js';
import type { Mapper } from '../transforming/stages.js';
import type { Batch, BatchTimeOptions, Cutter } from './cutters.js';

/** Batches that follow one another without gap or overlap. */
class Successive<T> {
  readonly load: Load;
  private batch: Batch<T> | undefined;

  constructor(
    private readonly newBatch: () => Batch<T>,
    maxWeight = Infinity,
  ) {
    this.load = new Load(maxWeight);
  }

  add(item: T, weight = 0): void {
    this.load.add(weight);
    (this.batch ??= this.newBatch()).add(item);
  }

  readonly cut = (): void => {
    const { batch } = this;
    this.batch = undefined;
    this.load.clear();
    batch?.close();
  };
}

export function byWeight<Item>(size: number, scale: Scale<Item>): Cutter<Item> {
  return {
    weighs: true,
    start<T extends Item>(_scope: Outlet<unknown>, newBatch: () => Batch<T>) {
      const batches = new Successive(newBatch, scale.maxWeight);
      const { load } = batches;
      return (item: T) => {
        const weight = scale.weigh(item);
        if (!load.fits(weight)) batches.cut();
        batches.add(item, weight);
        if (load.size >= size || load.full) batches.cut();
      };
    },
  };
}

export function byTime<Item>(period: number, options: BatchTimeOptions, scale?: Scale<Item>): Cutter<Item> {
  const { maxSize = Infinity, scheduler } = options;
  return {
    size: maxSize,
    timed: true,
    weighs: scale !== undefined,
    start<T extends Item>(scope: Outlet<unknown>, newBatch: () => Batch<T>) {
      const batches = new Successive(newBatch, scale?.maxWeight);
      const { load } = batches;
      const timer = new Timer(scope, scheduler);
      let origin = timer.now();
      function cutEarly(): void {
        timer.stop();
        origin = timer.now();
        batches.cut();
      }
      return (item: T) => {
        const weight = scale === undefined ? 0 : scale.weigh(item);
        if (!load.fits(weight)) cutEarly();
        timer.startOnBeat(origin, period, batches.cut);
        batches.add(item, weight);
        if (load.size >= maxSize || load.full) cutEarly();
      };
    },
  };
}

export function byBoundary(boundary: Source<unknown>): Cutter {
  return {
    endsEarly: true,
    start<T>(scope: Outlet<unknown>, newBatch: () => Batch<T>) {
      const batches = new Successive(newBatch);
      function complete(): void {
        batches.cut();
        scope.complete();
      }
      listen(scope, boundary, { next: batches.cut, complete });
      return (item: T) => batches.add(item);
    },
  };
}

/** Dates and arrays are made anew for each item, and so are compared by value. */
function isSameKey(a: unknown, b: unknown): boolean {
  if (a === b || Object.is(a, b)) return true;
  if (a instanceof Date && b instanceof Date) return Object.is(a.getTime(), b.getTime());
  return Array.isArray(a) && Array.isArray(b) && a.length === b.length && a.every((part, at) => isSameKey(part, b[at]));
}

export function byKey<Item>(keyOf: Mapper<Item, unknown>): Cutter<Item> {
  return {
    start<T extends Item>(scope: Outlet<unknown>, newBatch: () => Batch<T>) {
      const batches = new Successive(newBatch);
      let index = 0;
      let lastKey: unknown;
      return (item: T) => {
        const key = immediate(scope.name, 'key function', keyOf(item, index++));
        if (!isSameKey(key, lastKey)) batches.cut();
        lastKey = key;
        batches.add(item);
      };
    },
  };
}
