import { CAPACITY } from '../../kit/overflow.js';
import { SOURCE } from '../../kit/source.js';
import { Connector, GREEDY, refCount, shareWithin } from '../../multicast/connector.js';
import { HISTORY_OPTIONS, type HistoryOptions } from '../../multicast/hub.js';
import type { Pace } from '../../multicast/paced-hub.js';
import { PREFETCH_OPTIONS, type PrefetchOptions } from '../../operators/flattening/options.js';
import * as check from '../../protocol/checks.js';
import { toSource, type FlowableInput } from '../../sources/input.js';
import { ConnectableFlowable, Flowable } from '../index.js';
import { Folding } from './folding.js';

export interface ReplayOptions extends HistoryOptions {
  /** How many items a subscriber may fall behind the kept ones before the source waits for it. Default: 1024. */
  capacity?: number;
}

/** Builds a stream from a shared one, which it may use any number of times. */
export type Selector<T, R> = (shared: Flowable<T>) => FlowableInput<R>;

function lockstep<T>(name: string, options: PrefetchOptions | undefined): Pace<T> {
  return { ...check.options(name, options, PREFETCH_OPTIONS), size: 0 };
}

function replaying<T>(name: string, options: ReplayOptions | undefined): Pace<T> {
  const { capacity = CAPACITY.buffer, ...history } = check.options(name, options, {
    ...HISTORY_OPTIONS,
    capacity: check.limit,
  });
  return { ...history, slack: capacity, lazy: true };
}

/** `Flowable`'s methods that let several subscribers have one run of it in common. */
export abstract class Sharing<T> extends Folding<T> {
  /**
   * Runs the stream once for all who are subscribed at the same time, from the first to come until the last has left.
   * @example Flowable.interval(10).take(2).share().to((ticks) => Flowable.zip([ticks, ticks])); // → [0, 0], [1, 1]
   * @remarks Moves at the pace of the slowest subscriber, and reads `prefetch` items ahead.
   */
  share(options?: PrefetchOptions): Flowable<T> {
    return new Flowable(refCount(new Connector<T>('share', this[SOURCE], lockstep('share', options)), 1));
  }

  /**
   * Shares one run, which starts on `connect`; or, for each subscriber, one run among all its uses in `select`.
   * @example Flowable.range(1, 3).publish((numbers) => Flowable.zip([numbers, numbers.skip(1)])); // → [1, 2], [2, 3]
   * @remarks Moves at the pace of the slowest subscriber, and reads `prefetch` items ahead.
   */
  publish(options?: PrefetchOptions): ConnectableFlowable<T>;
  publish<R>(select: Selector<T, R>, options?: PrefetchOptions): Flowable<R>;
  publish<R>(first?: Selector<T, R> | PrefetchOptions, second?: PrefetchOptions): Flowable<T | R> {
    return this.multicast('publish', lockstep, first, second);
  }

  /**
   * Like `publish`, but a late subscriber first gets the earlier items, within `size` and `maxAge`.
   * @example Flowable.range(1, 3).replay((numbers) => numbers.concatWith(numbers), { size: 1 }); // → 1, 2, 3, 3
   * @remarks Reads as far as the fastest subscriber has asked. With neither limit, holds every item.
   */
  replay(options?: ReplayOptions): ConnectableFlowable<T>;
  replay<R>(select: Selector<T, R>, options?: ReplayOptions): Flowable<R>;
  replay<R>(first?: Selector<T, R> | ReplayOptions, second?: ReplayOptions): Flowable<T | R> {
    return this.multicast('replay', replaying, first, second);
  }

  /**
   * Shares only the last item of a run that starts on `connect`, with late subscribers too.
   * @example Flowable.range(1, 3).publishLast().autoConnect(); // → 3
   * @remarks Requests without bound, and holds one item.
   */
  publishLast(): ConnectableFlowable<T> {
    return new ConnectableFlowable(new Connector<T>('publishLast', this.takeLast(1)[SOURCE], GREEDY));
  }

  private multicast<R, O>(
    name: string,
    pace: (name: string, options: O | undefined) => Pace<T>,
    first: Selector<T, R> | O | undefined,
    second: O | undefined,
  ): Flowable<T | R> {
    if (typeof first !== 'function' && second === undefined) {
      return new ConnectableFlowable(new Connector(name, this[SOURCE], pace(name, first)));
    }
    const select = check.callback(name, first as Selector<T, R>, 'the selector');
    return new Flowable(
      shareWithin(name, this[SOURCE], pace(name, second), (shared) => toSource(name, select(new Flowable(shared)))),
    );
  }
}
