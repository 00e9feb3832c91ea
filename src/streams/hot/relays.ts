import type { OverflowOptions } from '../../kit/overflow.js';
import type { Source } from '../../kit/source.js';
import { Hub } from '../../multicast/hub.js';
import { Flowable } from '../flowable/flowable.js';
import {
  behaviorHub,
  nonNull,
  onHub,
  publishHub,
  replayHub,
  type HotState,
  type Initial,
  type ReplayBufferOptions,
} from './state.js';

const HotFlowable = onHub(Flowable) as new <T>(hub: Source<T>) => Flowable<T> & HotState<T>;

/**
 * A `Flowable` that is fed by `accept` and never ends. To make your own, extend it and override `accept`.
 * @example new (class extends Relay<string> { override accept(text: string) { super.accept(text.trim()); } })();
 * @remarks Keeps items for late subscribers only if `size` or `maxAge` is given.
 */
export abstract class Relay<T> extends HotFlowable<T> {
  /** The newest item that is kept. */
  declare readonly value: T | undefined;

  constructor(options?: ReplayBufferOptions<T>);
  /** @internal */
  constructor(hub: Hub<T>);
  constructor(given?: ReplayBufferOptions<T> | Hub<T>) {
    super(given instanceof Hub ? given : replayHub('Relay', given, given?.maxAge === undefined ? 0 : Infinity));
    this.accept = this.accept.bind(this);
  }

  /** Pushes an item to the subscribers. It can be passed on unbound. */
  accept(item: T): void {
    this.hub.next(nonNull(this.hub, item));
  }
}

/**
 * Gives each subscriber the items that are accepted after it has come.
 * @example Flowable.just(1, 2).subscribe(new PublishRelay<number>().accept);
 * @remarks Holds `capacity` items for each slow subscriber, and then does as `overflow` says.
 */
export class PublishRelay<T> extends Relay<T> {
  constructor(options?: OverflowOptions<T>) {
    super(publishHub('PublishRelay', options));
  }
}

/** `Missing` is `undefined` for a relay that was made without a value. */
export interface BehaviorRelay<T, Missing extends undefined = never> extends Relay<T> {
  /** The current value. */
  readonly value: T | Missing;
}

/**
 * Gives each subscriber the current value, if there is one, and then the new ones.
 * @example new BehaviorRelay('idle').take(1); // → 'idle'
 * @remarks Holds `capacity` items for each slow subscriber, and then does as `overflow` says.
 */
export const BehaviorRelay = class BehaviorRelay<T> extends Relay<T> {
  constructor(...args: Initial<T>) {
    super(behaviorHub('BehaviorRelay', args));
  }
} as {
  new <T>(initial: T, options?: OverflowOptions<T>): BehaviorRelay<T>;
  new <T>(): BehaviorRelay<T, undefined>;
};

/**
 * Gives each subscriber the earlier items, within `size` and `maxAge`, and then the new ones.
 * @example new ReplayRelay<string>({ maxAge: 60_000 }).accept('started');
 * @remarks With neither limit, holds every item; `capacity` counts beyond the kept ones.
 */
export class ReplayRelay<T> extends Relay<T> {
  constructor(options?: ReplayBufferOptions<T>) {
    super(replayHub('ReplayRelay', options));
  }
}
