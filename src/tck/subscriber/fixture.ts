import type { Subscriber } from '../../protocol/interfaces.js';
import type { Trial } from '../harness/trial.js';
import { show } from '../harness/values.js';

/** How the kit makes a white-box Subscriber act. */
export interface SubscriberPuppet {
  /** Makes the Subscriber want `n` more items. */
  triggerRequest(n: number): void;
  /** Makes the Subscriber want no more. */
  signalCancel(): void;
}

/** Where a white-box Subscriber reports the signals that it has handled. */
export interface SubscriberProbe<T> {
  registerOnSubscribe(puppet: SubscriberPuppet): void;
  registerOnNext(item: T): void;
  registerOnError(error: unknown): void;
  registerOnComplete(): void;
}

export class WhiteboxRecorder<T> {
  readonly items: T[] = [];
  ending: 'onComplete' | 'onError' | undefined;
  error: unknown;
  readonly probe: SubscriberProbe<T>;
  private puppet: SubscriberPuppet | undefined;

  constructor(private readonly trial: Trial) {
    const report = (name: string, args: unknown[], keep: () => void) => trial.receive(`probe: ${name}`, args, keep);
    this.probe = {
      registerOnSubscribe: (puppet) => report('registerOnSubscribe', [], () => (this.puppet ??= puppet)),
      registerOnNext: (item) => report('registerOnNext', [item], () => this.items.push(item)),
      registerOnComplete: () => report('registerOnComplete', [], () => (this.ending ??= 'onComplete')),
      registerOnError: (error) =>
        report('registerOnError', [error], () => {
          this.ending ??= 'onError';
          this.error = error;
        }),
    };
  }

  fixtureFor(subscriber: Subscriber<T>): SubscriberFixture<T> {
    return { subscriber, recorder: this, want: (n) => this.withPuppet((puppet) => puppet.triggerRequest(n)) };
  }

  /** Waits for the puppet, and has it act. */
  async withPuppet(act: (puppet: SubscriberPuppet) => void): Promise<void> {
    await this.trial.until(() => !!this.puppet, 'onSubscribe did not call probe.registerOnSubscribe');
    callUser(this.trial, 'the puppet', () => act(this.puppet!));
  }
}

/** Runs the caller's code that makes a Subscriber act. */
export function callUser(trial: Trial, name: string, action: () => void): void {
  try {
    action();
  } catch (error) {
    throw trial.flag(trial.rule, `${name} threw ${show(error)}`);
  }
}

/** A new Subscriber under test, not yet subscribed, and the means to drive it. */
export interface SubscriberFixture<T> {
  readonly subscriber: Subscriber<T>;
  /** Makes it want items, if it needs telling. */
  want(n: number): void | Promise<void>;
  /** Present for a white box. */
  readonly recorder?: WhiteboxRecorder<T>;
}

export interface SubscriberSubject<T> {
  createFixture(trial: Trial): Promise<SubscriberFixture<T>>;
  readonly element: (n: number) => T;
  /** False for a Processor, which is free to stay subscribed when its own subscriber cancels. */
  readonly cancelsWhenTold: boolean;
}

export const SUBSCRIBER_METHODS = ['onSubscribe', 'onNext', 'onError', 'onComplete'];
