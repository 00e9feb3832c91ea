import {
  autoConnect,
  refCount,
  type ConnectOptions,
  type Connector,
  type RefCountOptions,
} from '../multicast/connector.js';
import * as check from '../protocol/checks.js';
import type { Disposable } from '../protocol/interfaces.js';
import { TIME_OPTIONS } from '../schedulers/default.js';
import { Flowable } from './flowable/flowable.js';

const CONNECT_OPTIONS = { onConnect: check.callback };

/** A stream whose subscribers share one run of its source, which starts only on `connect`. */
export class ConnectableFlowable<T> extends Flowable<T> {
  // Typed loosely, since a connector also takes items in, which would make `T` invariant.
  private readonly connector: Connector<unknown>;

  /** @internal */
  constructor(connector: Connector<T>) {
    super(connector);
    this.connector = connector as Connector<unknown>;
  }

  /**
   * Starts a run, unless one is under way, and returns its connection. Disposing of that cancels the source.
   * @example Flowable.just(1).publish().connect();
   * @remarks The subscribers of a run that is disposed of get no terminal signal.
   */
  connect(options?: ConnectOptions): Disposable {
    return this.connector.connect(check.options('connect', options, CONNECT_OPTIONS));
  }

  /**
   * Forgets a run that has ended, so that new subscribers wait for the next.
   * @example Flowable.just(1).replay().reset();
   * @remarks Does nothing to a run that is under way.
   */
  reset(): void {
    this.connector.reset();
  }

  /**
   * Connects once, when `count` subscribers have come, or now if that is 0. It stays connected when they leave.
   * @example Flowable.just(1, 2).publish().autoConnect(2).to((both) => Flowable.zip([both, both])); // → [1, 1], [2, 2]
   * @remarks Requests and holds nothing itself.
   */
  autoConnect(count = 1, options?: ConnectOptions): Flowable<T> {
    check.index('autoConnect', count, 'the count');
    return new Flowable(
      autoConnect(this.connector as Connector<T>, count, check.options('autoConnect', options, CONNECT_OPTIONS)),
    );
  }

  /**
   * Connects when there are `count` subscribers, and disconnects `gracePeriod` after the last has cancelled.
   * @example Flowable.just(1, 2).replay({ size: 1 }).refCount(1, { gracePeriod: 5000 }); // → 1, 2
   * @remarks Requests and holds nothing itself.
   */
  refCount(count = 1, options?: RefCountOptions): Flowable<T> {
    const checked = check.options('refCount', options, { gracePeriod: check.duration, ...TIME_OPTIONS });
    return new Flowable(refCount(this.connector as Connector<T>, check.size('refCount', count, 'the count'), checked));
  }
}
