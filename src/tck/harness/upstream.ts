import type { Publisher, Subscriber } from '../../protocol/interfaces.js';
import { Feed } from './feed.js';
import type { Plan } from './plan.js';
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
  readonly feeds: Feed<T>[] = [];
  readonly error = new TestError();
  /** For the subject, which must not see the rest. */
  readonly publisher: Publisher<T> = { subscribe: (subscriber) => this.subscribe(subscriber) };

  constructor(
    private readonly trial: Trial,
    private readonly plan: Plan<T>,
    private readonly options: UpstreamOptions = {},
  ) {}

  subscribe(subscriber: Subscriber<T>): void {
    if (subscriber === null) throw new TypeError('subscribe needs a Subscriber (rule 1.9)');
    const { trial, plan, feeds } = this;
    const { judgesCalls = false } = this.options;
    if (feeds.length === MOST_SUBSCRIPTIONS) {
      trial.flag('1.4', `the upstream was subscribed to ${MOST_SUBSCRIPTIONS} times, with no end in sight`);
      return;
    }
    const feed = new Feed(trial, subscriber, {
      label: `upstream${feeds.length ? ` ${feeds.length + 1}` : ''}`,
      judgesCalls,
    });
    feeds.push(feed);
    const signal = this.signaller(feed);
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
      feed.start();
      drain();
    };
    feed.onRequest = drain;
    trial.onStep(() => (!started ? start() : plan.late ? signal() : drain()));
    if (!plan.lateStart) start();
  }

  /** Makes a function that sends the next signal if one is due, and tells whether more may follow. */
  private signaller(feed: Feed<T>): () => boolean {
    const { items, ending, lazyEnd, holds, times = [] } = this.plan;
    const alarms = times.map((time) => this.options.time?.alarm(time));
    let { afterCancel = 0 } = this.plan;
    return () => {
      if (feed.terminal || this.trial.violation || (feed.cancelled && afterCancel-- <= 0)) return false;
      if (feed.requestedIllegally) {
        feed.fail(new RangeError('non-positive requests are illegal (rule 3.9)'));
      } else if (holds?.(feed.sent) || (!feed.cancelled && alarms[feed.sent]?.() === false)) {
        return false;
      } else if (feed.sent < items.length) {
        if (feed.demand === 0) return false;
        feed.next(items[feed.sent]);
        return true;
      } else if (!lazyEnd || feed.demand > 0) {
        if (ending === 'complete') feed.complete();
        if (ending === 'error') feed.fail(this.error);
      }
      return false;
    };
  }
}
