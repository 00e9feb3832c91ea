import type { Publisher, Subscriber, Subscription } from '../../protocol/interfaces.js';
import { isCount } from '../options.js';
import type { RuleAtFault, Trial } from './trial.js';
import { hasMethods, isErrorOf, items, show } from './values.js';

/** What a probe does inside its signals, and what it knows of the stream. */
export interface ProbeBehaviour<T> {
  readonly onSubscribe?: (probe: Probe<T>) => void;
  readonly onNext?: (probe: Probe<T>) => void;
  readonly onEnd?: (probe: Probe<T>) => void;
  /** Tells this subscriber from others in the timeline. */
  readonly label?: string;
  /** The stream has no more items than this. */
  readonly length?: number;
  /** The stream may be endless: cancel after this many items. */
  readonly enough?: number;
}

/** The kit's Subscriber. It checks every signal against the rules for Publishers and Subscriptions. */
export class Probe<T> {
  readonly items: T[] = [];
  /** The legal demand signalled while the subscription was live. */
  requested = 0;
  /** Whether an illegal amount was requested while the subscription was live. */
  requestedIllegally = false;
  requestedInsideSignal = false;
  subscribed = false;
  cancelled = false;
  terminal: 'onComplete' | 'onError' | undefined;
  error: unknown;
  itemsAfterCancel = 0;
  subscription: Subscription | undefined;
  private requestedAfterCancel = false;
  private requestedAfterEnd = false;
  private signalDepth = 0;
  private onNextDepth = 0;
  private readonly label: string;

  constructor(
    private readonly trial: Trial,
    private readonly behaviour: ProbeBehaviour<T> = {},
  ) {
    this.label = behaviour.label ? `${behaviour.label}: ` : '';
    trial.subscribers.push(this);
    trial.onEnd(() => this.live && this.cancel());
  }

  get live(): boolean {
    return this.subscribed && !this.cancelled && !this.terminal;
  }

  get over(): boolean {
    return this.cancelled || !!this.terminal;
  }

  /** The terminal signal, for messages. */
  get ending(): string {
    return this.terminal === 'onError' ? `onError(${show(this.error)})` : (this.terminal ?? 'nothing');
  }

  /** A Subscriber that reports here. The probe keeps no hold on it, for the sake of rule 3.13. */
  createSubscriber(): Subscriber<T> {
    return {
      onSubscribe: (subscription) => this.signal('onSubscribe', [], () => this.onSubscribe(subscription)),
      onNext: (item) => this.signal('onNext', [item], () => this.onNext(item)),
      onError: (error) => this.signal('onError', [error], () => this.onError(error)),
      onComplete: () => this.signal('onComplete', [], () => (this.terminal = 'onComplete')),
    };
  }

  /** Subscribes without waiting for `onSubscribe`. */
  attach(publisher: Publisher<T>, subscriber = this.createSubscriber()): void {
    this.trial.call(this.label, 'subscribe', [], '1.9', () => publisher.subscribe(subscriber));
  }

  async subscribeTo(publisher: Publisher<T>): Promise<this> {
    this.attach(publisher);
    await this.expectSubscription();
    return this;
  }

  request(n: number): void {
    const legal = isCount(n, 1);
    if (this.cancelled) this.requestedAfterCancel = true;
    else if (legal) this.requested += n;
    else if (!this.terminal) this.requestedIllegally = true;
    if (this.terminal) this.requestedAfterEnd = true;
    if (this.signalDepth > 0) this.requestedInsideSignal = true;
    const rules = legal || !this.live ? '3.16' : ['3.9', '3.16'];
    this.trial.call(this.label, 'request', [n], rules, () => this.subscription?.request(n));
  }

  cancel(): void {
    const rules = this.cancelled ? ['3.7', '3.5', '3.15'] : '3.15';
    this.cancelled = true;
    this.trial.call(this.label, 'cancel', [], rules, () => this.subscription?.cancel());
  }

  /** Lets go of the Subscription, the items and the error, all of which are allowed to hold the Subscriber. */
  release(): void {
    this.subscription = this.error = undefined;
    this.items.fill(undefined as T);
    this.trial.timeline.release();
  }

  expectSubscription(): Promise<void> {
    return this.trial.until(() => this.subscribed, 'onSubscribe never came', '1.9');
  }

  /** Waits until `count` items have come in all. */
  async expectItems(count: number, rules: RuleAtFault = this.trial.rule): Promise<void> {
    const arrived = () => this.items.length >= count;
    const shortfall = () => `expected ${items(count)}, but got ${this.items.length} and then ${this.ending}`;
    await this.trial.until(() => arrived() || !!this.terminal, shortfall, rules);
    if (!arrived()) throw this.trial.flag(rules, shortfall());
  }

  async expectEnd(wanted: 'onComplete' | 'onError', rules: RuleAtFault = this.trial.rule): Promise<void> {
    const mismatch = () => `expected ${wanted} after ${items(this.items.length)}, but got ${this.ending}`;
    await this.trial.until(() => !!this.terminal, mismatch, rules);
    if (this.terminal !== wanted) throw this.trial.flag(rules, mismatch());
  }

  async expectRangeError(): Promise<void> {
    await this.expectEnd('onError', '3.9');
    this.trial.assert(isErrorOf(RangeError, this.error), `expected a RangeError, but got ${show(this.error)}`, '3.9');
  }

  private signal(name: keyof Subscriber<T>, args: readonly unknown[], handle: () => void): void {
    this.trial.receive(this.label + name, args, () => {
      const afterEnd = this.requestedAfterEnd ? ['1.7', '1.6'] : '1.7';
      if (this.terminal) this.trial.flag(afterEnd, `${name} came after ${this.terminal}`);
      else if (!this.subscribed && name !== 'onSubscribe') this.trial.flag('1.9', `${name} came before onSubscribe`);
      else if (args[0] === null) this.trial.flag('2.13', `${name} was given null`);
      if (this.trial.violation) return;
      this.signalDepth++;
      handle();
      this.signalDepth--;
      if (name === this.terminal) this.behaviour.onEnd?.(this);
    });
  }

  private onSubscribe(subscription: Subscription): void {
    if (this.subscribed) {
      this.trial.flag('2.12', 'onSubscribe came twice');
    } else if (!hasMethods(subscription, 'request', 'cancel')) {
      this.trial.flag(subscription ? '1.9' : '2.13', `onSubscribe needs a Subscription, not ${show(subscription)}`);
    } else {
      this.subscribed = true;
      this.subscription = subscription;
      this.behaviour.onSubscribe?.(this);
    }
  }

  private onNext(item: T): void {
    const { trial } = this;
    const { maxRecursionDepth, maxItemsAfterCancel } = trial.settings;
    const { length = Infinity, enough = Infinity, onNext } = this.behaviour;
    const count = this.items.push(item);
    if (count > this.requested) {
      if (this.requestedAfterCancel) trial.flag('3.6', 'a request made after cancel was served');
      else trial.flag('1.1', `item ${count} came when ${this.requested} had been requested`);
    } else if (count > length) {
      trial.flag('1.5', `item ${count} came from a stream that should end after ${length}`);
    } else if (this.cancelled && ++this.itemsAfterCancel > maxItemsAfterCancel) {
      trial.flag(['3.12', '1.8'], `${items(this.itemsAfterCancel)} came after cancel, more than maxItemsAfterCancel`);
    } else if (this.onNextDepth >= maxRecursionDepth) {
      trial.flag('3.3', `onNext was nested ${this.onNextDepth + 1} deep, more than maxRecursionDepth`);
    } else {
      this.onNextDepth++;
      onNext?.(this);
      if (count > enough && this.live) this.cancel();
      this.onNextDepth--;
    }
  }

  private onError(error: unknown): void {
    this.terminal = 'onError';
    this.error = error;
    if (this.requestedAfterCancel && !this.requestedIllegally && isErrorOf(RangeError, error)) {
      this.trial.flag('3.6', 'a request made after cancel was answered with an error');
    }
  }
}
