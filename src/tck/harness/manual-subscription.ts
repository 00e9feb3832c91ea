import type { Subscriber, Subscription } from '../../protocol/interfaces.js';
import { isCount } from '../options.js';
import type { RuleAtFault, Trial } from './trial.js';
import { items, show } from './values.js';

export interface ManualSubscriptionOptions {
  readonly label?: string;
  /** Whether illegal calls are the subscriber's fault. They are not if it only relays a probe's calls. */
  readonly judgesCalls?: boolean;
}

/** The kit's Subscription to one Subscriber, driven by hand. It checks the rules for Subscribers. */
export class ManualSubscription<T> {
  requested = 0;
  sent = 0;
  cancelled = false;
  terminal: 'onComplete' | 'onError' | undefined;
  requestedIllegally = false;
  onRequest: (() => void) | undefined;
  private insideTerminal = false;
  private readonly label: string;
  private readonly judgesCalls: boolean;

  constructor(
    private readonly trial: Trial,
    private subscriber: Subscriber<T> | undefined,
    { label = 'upstream', judgesCalls = true }: ManualSubscriptionOptions = {},
  ) {
    this.label = `${label}: `;
    this.judgesCalls = judgesCalls;
  }

  get demand(): number {
    return this.requested - this.sent;
  }

  get live(): boolean {
    return !this.cancelled && !this.terminal;
  }

  start(rules: RuleAtFault = '2.13'): this {
    const subscription: Subscription = {
      request: (n) => this.receive('request', [n], () => this.request(n)),
      cancel: () => this.receive('cancel', [], () => (this.cancelled = true)),
    };
    this.trial.call(this.label, 'onSubscribe', [], rules, () => this.subscriber?.onSubscribe(subscription));
    return this;
  }

  next(item: T): void {
    this.sent++;
    const rules = this.cancelled ? '2.8' : ['2.13', '3.10'];
    this.trial.call(this.label, 'onNext', [item], rules, () => this.subscriber?.onNext(item));
  }

  complete(): void {
    this.end('onComplete', [], '2.9', () => this.subscriber?.onComplete());
  }

  fail(error: unknown): void {
    this.end('onError', [error], '2.10', () => this.subscriber?.onError(error));
  }

  /** Lets go of the Subscriber, as rule 3.13 asks of an upstream. */
  release(): void {
    this.subscriber = undefined;
  }

  /** Waits until an item may be sent, or the subscriber wants no more. */
  expectDemand(rules?: RuleAtFault, hint = ''): Promise<void> {
    return this.trial.until(
      () => this.demand > 0 || this.cancelled,
      () => `expected a request after ${items(this.sent)}, but none came${hint}`,
      rules,
    );
  }

  expectCancel(reason: string, rules?: RuleAtFault): Promise<void> {
    return this.trial.until(() => !this.live, reason, rules);
  }

  private end(name: 'onComplete' | 'onError', args: readonly unknown[], rule: string, signal: () => void): void {
    this.terminal = name;
    this.insideTerminal = true;
    this.trial.call(this.label, name, args, [rule, '2.13', '3.11'], signal);
    this.insideTerminal = false;
  }

  private receive(name: keyof Subscription, args: readonly unknown[], handle: () => void): void {
    this.trial.receive(this.label + name, args, () => {
      if (this.judgesCalls && this.insideTerminal) this.trial.flag('2.3', `${this.terminal} called ${name}`);
      else handle();
    });
  }

  private request(n: number): void {
    if (this.cancelled) return;
    if (isCount(n, 1)) this.requested += n;
    else if (n > 0 && !this.trial.settings.strict) this.requested += Math.floor(n);
    else if (this.judgesCalls) this.trial.flag('3.9', `the subscriber requested ${show(n)}`);
    else this.requestedIllegally = true;
    this.onRequest?.();
  }
}
