import { COMPLETED } from '../../kit/ending.js';
import { CAPACITY, OVERFLOW_OPTIONS, type OverflowOptions } from '../../kit/overflow.js';
import { InlineSource, type Source } from '../../kit/source.js';
import { PacedHub } from '../../multicast/paced-hub.js';
import * as check from '../../protocol/checks.js';
import type { Processor, Subscription } from '../../protocol/interfaces.js';
import { failing } from '../../sources/simple.js';
import { Flowable } from '../flowable/flowable.js';
import {
  behaviorHub,
  endingOnHub,
  nonNull,
  publishHub,
  replayHub,
  type EndState,
  type Initial,
  type ReplayBufferOptions,
} from './state.js';

const HotFlowable = endingOnHub(Flowable) as new <T>(hub: Source<T>, source?: Source<T>) => Flowable<T> & EndState<T>;

/** A `Flowable` that is also a Subscriber. It is fed by one Publisher, or by calling its methods. */
export abstract class FlowableProcessor<T> extends HotFlowable<T> implements Processor<T, T> {
  private upstream: Subscription | undefined = undefined;

  onSubscribe(subscription: Subscription): void {
    check.present('onSubscribe', subscription, 'the subscription (rule 2.13)');
    // 2.5: one upstream is all that a Subscriber may have.
    if (this.upstream !== undefined) return subscription.cancel();
    this.upstream = subscription;
    this.hub.supply();
    this.hub.link.onSubscribe(subscription);
  }

  onNext(item: T): void {
    nonNull(this.hub, item);
    // 2.3: `onComplete` and `onError` may not cancel, and cannot tell a direct call from a signal. So it cancels here.
    if (this.hub.outcome !== undefined) this.upstream?.cancel();
    else this.receive(item);
  }

  /** @internal */
  protected receive(item: T): void {
    this.hub.link.onNext(item);
  }

  /** Pushes `item` and returns true, or returns false and pushes nothing if it has ended or is not ready for it. */
  offer(item: T): boolean {
    nonNull(this.hub, item);
    const ready = this.hub.outcome === undefined && this.hub.ready;
    if (ready) this.onNext(item);
    return ready;
  }

  onComplete(): void {
    this.hub.link.onComplete();
  }
}

/**
 * Gives each subscriber the items that are pushed after it has come.
 * @example new PublishProcessor<number>({ overflow: 'latest' }).onNext(1);
 * @remarks Requests without bound. Holds `capacity` items for each slow subscriber, and then does as `overflow` says.
 */
export class PublishProcessor<T> extends FlowableProcessor<T> {
  constructor(options?: OverflowOptions<T>) {
    super(publishHub('PublishProcessor', options));
  }
}

/**
 * Gives each subscriber the current value, if there is one, and then the new ones. Once it has ended it has no value.
 * @example new BehaviorProcessor('idle').take(1); // → 'idle'
 * @remarks Requests without bound. Holds `capacity` items for each slow subscriber, and then does as `overflow` says.
 */
export class BehaviorProcessor<T> extends FlowableProcessor<T> {
  constructor(...args: Initial<T>) {
    super(behaviorHub('BehaviorProcessor', args));
  }
}

/**
 * Gives each subscriber the earlier items, within `size` and `maxAge`, and then the new ones.
 * @example new ReplayProcessor<string>({ size: 100 }).onNext('started');
 * @remarks Requests without bound. With neither limit, holds every item; `capacity` counts beyond the kept ones.
 */
export class ReplayProcessor<T> extends FlowableProcessor<T> {
  constructor(options?: ReplayBufferOptions<T>) {
    super(replayHub('ReplayProcessor', options));
  }
}

/**
 * Gives every subscriber only the last item, once it has completed.
 * @example new AsyncProcessor<number>().onNext(1);
 * @remarks Requests without bound, and holds one item.
 */
export class AsyncProcessor<T> extends FlowableProcessor<T> {
  private readonly held: T[] = [];

  constructor() {
    super(replayHub('AsyncProcessor'));
  }

  /** @internal */
  protected override receive(item: T): void {
    this.held[0] = item;
  }

  override onComplete(): void {
    this.hub.end(COMPLETED, this.held);
    super.onComplete();
  }
}

function queueHub<T>(name: string, options: OverflowOptions<T> | undefined): PacedHub<T> {
  const checked = check.options(name, options, OVERFLOW_OPTIONS);
  const { overflow = 'buffer', capacity = CAPACITY[overflow] } = checked;
  return new PacedHub(name, { ...checked, capacity, prefetch: Math.max(1, capacity), size: 0 });
}

/**
 * Gives each item to all its subscribers in step, as `publish` does, and holds items while there are none.
 * @example Flowable.range(1, 3).subscribe(new MulticastProcessor<number>({ capacity: 16 }));
 * @remarks Requests and holds `capacity` items, by default 1024. Those pushed beyond that go as `overflow` says.
 */
export class MulticastProcessor<T> extends FlowableProcessor<T> {
  constructor(options?: OverflowOptions<T>) {
    super(queueHub('MulticastProcessor', options));
  }
}

/**
 * A queue for one subscriber, which may come late. When that one cancels, so does the processor.
 * @example new UnicastProcessor<string>({ capacity: 100 }).offer('job');
 * @remarks Requests and holds `capacity` items, by default 1024. Those pushed beyond that go as `overflow` says.
 */
export class UnicastProcessor<T> extends FlowableProcessor<T> {
  constructor(options?: OverflowOptions<T>) {
    const name = 'UnicastProcessor';
    const hub = queueHub(name, options);
    let subscribers = 0;
    super(
      hub,
      new InlineSource(name, (sink) => {
        if (subscribers++ === 0) hub.attachOnly(sink);
        else
          failing(new Error(`${name}: it takes only one subscriber. For more, use MulticastProcessor.`)).attach(sink);
      }),
    );
  }
}
