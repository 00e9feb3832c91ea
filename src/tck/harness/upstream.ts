import type { Publisher, Subscriber } from '../../protocol/interfaces.js';
import { ManualSubscription } from './manual-subscription.js';
import type { UpstreamPlan } from './plan.js';
import type { Trial } from './trial.js';
import type { VirtualTime } from './virtual-time.js';

/** The error that the kit's own streams fail with. Its message is for those who meet it in the subject's log. */
export class TestError extends Error {
  override readonly name = 'TestError';

  constructor() {
    super('sent on purpose by millrace/tck, and safe to ignore in a log');
    // millrace prints no warning for an error with this mark when it comes after a cancel.
    Object.defineProperty(this, Symbol.for('millrace.deliberate'), { value: true });
  }
}

const MOST_SUBSCRIPTIONS = 1000;

export interface UpstreamOptions {
  readonly judgesCalls?: boolean;
  /** The clock for the plan's `times`. */
  readonly time?: VirtualTime;
}

/** A cold Publisher that plays its plan to each Subscriber. */
export class Upstream<T> implements Publisher<T> {
  readonly subscriptions: ManualSubscription<T>[] = [];
  readonly error = new TestError();
  /** The only part that the subject under test gets. */
  readonly publisher: Publisher<T> = { subscribe: (subscriber) => this.subscribe(subscriber) };

  constructor(
    private readonly trial: Trial,
    private readonly plan: UpstreamPlan<T>,
    private readonly options: UpstreamOptions = {},
  ) {}

  subscribe(subscriber: Subscriber<T>): void {
    if (subscriber === null) throw new TypeError('subscribe needs a Subscriber (rule 1.9)');
    const { trial, plan, subscriptions } = this;
    const { judgesCalls = false } = this.options;
    if (subscriptions.length === MOST_SUBSCRIPTIONS) {
      trial.flag('1.4', `the upstream was subscribed to ${MOST_SUBSCRIPTIONS} times, with no end in sight`);
      return;
    }
    const subscription = new ManualSubscription(trial, subscriber, {
      label: `upstream${subscriptions.length ? ` ${subscriptions.length + 1}` : ''}`,
      judgesCalls,
    });
    subscriptions.push(subscription);
    const signal = this.signaller(subscription);
    let started = false;
    let draining = false;
    const drain = () => {
      if (plan.late || draining) return;
      draining = true; // 3.3
      while (signal());
      draining = false;
    };
    const start = () => {
      started = true;
      subscription.start();
      drain();
    };
    subscription.onRequest = drain;
    trial.onStep(() => (!started ? start() : plan.late ? signal() : drain()));
    if (!plan.lateStart) start();
  }

  /** Makes a function that sends the next signal if one is due, and tells whether more may follow. */
  private signaller(subscription: ManualSubscription<T>): () => boolean {
    const { items, ending, lazyEnd, holds, times = [] } = this.plan;
    const alarms = times.map((time) => this.options.time?.alarm(time));
    let { afterCancel = 0 } = this.plan;
    return () => {
      if (subscription.terminal || this.trial.violation || (subscription.cancelled && afterCancel-- <= 0)) return false;
      if (subscription.requestedIllegally) {
        subscription.fail(new RangeError('non-positive requests are illegal (rule 3.9)'));
      } else if (holds?.(subscription.sent) || (!subscription.cancelled && alarms[subscription.sent]?.() === false)) {
        return false;
      } else if (subscription.sent < items.length) {
        if (subscription.demand === 0) return false;
        subscription.next(items[subscription.sent]);
        return true;
      } else if (!lazyEnd || subscription.demand > 0) {
        if (ending === 'complete') subscription.complete();
        if (ending === 'error') subscription.fail(this.error);
      }
      return false;
    };
  }
}
