import fc from 'fast-check';
import type { Publisher, Subscriber } from '../../protocol/interfaces.js';
import { Feed } from './feed.js';
import type { Trial } from './trial.js';
import { show } from './values.js';

/** The error that the kit's own streams fail with. Its message is for those who meet it in the subject's log. */
export class TestError extends Error {
  override readonly name = 'TestError';

  constructor() {
    super('sent on purpose by millrace/tck, and safe to ignore in a log');
  }
}

/** How an upstream behaves. Every plan keeps the rules. */
export interface Plan<T> {
  readonly items: readonly T[];
  readonly ending: 'complete' | 'error' | 'never';
  /** Signals one at a time in later tasks, rather than inside `request`. */
  readonly late?: boolean;
  /** Calls `onSubscribe` in a later task. */
  readonly lateStart?: boolean;
  /** Notices its end only when asked for more. */
  readonly lazyEnd?: boolean;
  /** How many signals are still on their way when it is cancelled (rules 2.8 and 3.12). */
  readonly afterCancel?: number;
  /** Holds back the signal that would follow this many items. */
  readonly holds?: (sent: number) => boolean;
}

/** Awkward upstreams of small numbers, with repeats. */
export const plans = (endings: readonly Plan<number>['ending'][]): fc.Arbitrary<Plan<number>> =>
  fc.record({
    items: fc.array(fc.nat(9), { maxLength: 12 }),
    ending: fc.constantFrom(...endings),
    late: fc.boolean(),
    lateStart: fc.boolean(),
    lazyEnd: fc.boolean(),
    afterCancel: fc.nat(3),
  });

export const mapPlan = <T>(plan: Plan<number>, element: (n: number) => T): Plan<T> => ({
  ...plan,
  items: plan.items.map(element),
});

export function describePlan({ items, ending, late, lateStart, lazyEnd, afterCancel }: Plan<unknown>): string {
  const traits = [
    `${show(items)}, then ${ending === 'never' ? 'silence' : ending}`,
    lateStart && 'calls onSubscribe late',
    late && 'signals late',
    lazyEnd && 'ends only when asked for more',
    afterCancel && `sends up to ${afterCancel} more after cancel`,
  ];
  return `Upstream: ${traits.filter(Boolean).join('; ')}`;
}

const MOST_SUBSCRIPTIONS = 1000;

/** A cold Publisher that plays its plan to each Subscriber. */
export class Upstream<T> implements Publisher<T> {
  readonly feeds: Feed<T>[] = [];
  readonly error = new TestError();
  /** For the subject, which must not see the rest. */
  readonly publisher: Publisher<T> = { subscribe: (subscriber) => this.subscribe(subscriber) };

  constructor(
    private readonly trial: Trial,
    private readonly plan: Plan<T>,
    private readonly judgesCalls = false,
  ) {}

  subscribe(subscriber: Subscriber<T>): void {
    if (subscriber === null) throw new TypeError('subscribe needs a Subscriber (rule 1.9)');
    const { trial, plan, feeds, judgesCalls } = this;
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
    trial.onStep(() => (started ? signal() : start()));
    if (!plan.lateStart) start();
  }

  /** Makes a function that sends the next signal if one is due, and tells whether more may follow. */
  private signaller(feed: Feed<T>): () => boolean {
    const { items, ending, lazyEnd, holds } = this.plan;
    let { afterCancel = 0 } = this.plan;
    return () => {
      if (feed.terminal || this.trial.violation || (feed.cancelled && afterCancel-- <= 0)) return false;
      if (feed.requestedIllegally) {
        feed.fail(new RangeError('non-positive requests are illegal (rule 3.9)'));
      } else if (holds?.(feed.sent)) {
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
