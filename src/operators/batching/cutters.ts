import { Queue } from '../../collections/queue.js';
import type { Outlet } from '../../kit/outlet.js';
import type { Source } from '../../kit/source.js';
import { Trigger } from '../../kit/trigger.js';
import * as check from '../../protocol/checks.js';
import type { TimeOptions } from '../../schedulers/default.js';
import { toSource, type FlowableInput } from '../../sources/input.js';

/** A buffer or a window. It comes into being with its first item, so an empty one is never emitted. */
export interface Batch<T> {
  add(item: T): void;
  close(): void;
}

/** Decides where batches begin and end, for buffers and windows alike. */
export interface Cutter<Item = unknown> {
  /** How many items fill a batch, where that is known. */
  readonly size?: number;
  /** How many batches an item may belong to, where that is known. */
  readonly overlap?: number;
  /** Whether items may be heavy, so that none should be read ahead. */
  readonly weighs?: boolean;
  /** Whether a timer ends batches. */
  readonly timed?: boolean;
  /** Whether another stream does, which can also end the stream of them. */
  readonly endsEarly?: boolean;
  /** Starts cutting, with timers and streams that `scope` owns, and returns the function that takes each item. */
  start<T extends Item>(scope: Outlet<unknown>, newBatch: () => Batch<T>): (item: T) => void;
}

export interface CountOptions {
  /** A batch begins every `skip` items: below the size they overlap, above it they leave gaps. Default: the size. */
  skip?: number;
}

export interface BatchTimeOptions extends TimeOptions {
  /** Ends a batch early, and restarts the period, once it has this many items. */
  maxSize?: number;
}

export const COUNT_OPTIONS = { skip: check.size };
export const BATCH_TIME_OPTIONS = { maxSize: check.limit, scheduler: check.scheduler };

export function byCount(size: number, { skip = size }: CountOptions): Cutter {
  return {
    size,
    overlap: Math.ceil(size / skip),
    start<T>(_scope: Outlet<unknown>, newBatch: () => Batch<T>) {
      const open = new Queue<Batch<T>>();
      let index = 0;
      return (item: T) => {
        if (index++ % skip === 0) open.push(newBatch());
        for (let at = 0; at < open.size; at++) open.peek(at).add(item);
        if (index >= size && (index - size) % skip === 0) open.shift().close();
      };
    },
  };
}

export function byToggle<O>(openings: Source<O>, closing: (opening: O) => FlowableInput<unknown>): Cutter {
  return {
    endsEarly: true,
    start<T>(scope: Outlet<unknown>, newBatch: () => Batch<T>) {
      const open = new Set<Batch<T>>();
      const link = scope.link<O>().forSignals();
      const finishIfIdle = (): void => void (link.closed && open.size === 0 && scope.complete());
      function begin(opening: O): void {
        const batch = newBatch();
        open.add(batch);
        new Trigger(scope).start(toSource(scope.name, closing(opening)), () => {
          open.delete(batch);
          batch.close();
          finishIfIdle();
        });
      }
      link.request(Infinity);
      scope.attach(openings, link, { next: begin, complete: finishIfIdle });
      return (item: T) => [...open].forEach((batch) => batch.add(item));
    },
  };
}
