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

/** Keeps what a white-box Subscriber reports. */
export class Witness<T> {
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

  /** Waits for the puppet, and has it act. */
  async pull(act: (puppet: SubscriberPuppet) => void): Promise<void> {
    await this.trial.until(
      () => !!this.puppet,
      () => 'onSubscribe did not call probe.registerOnSubscribe',
    );
    prompt(this.trial, 'the puppet', () => act(this.puppet!));
  }
}

/** Runs the caller's code that makes a Subscriber act. */
export function prompt(trial: Trial, name: string, action: () => void): void {
  try {
    action();
  } catch (error) {
    throw trial.flag(trial.rule, `${name} threw ${show(error)}`);
  }
}

/** A new Subscriber under test, not yet subscribed, with whatever handles there are on it. */
export interface Stage<T> {
  readonly subscriber: Subscriber<T>;
  /** Makes it want items, if it needs telling. */
  want(n: number): void | Promise<void>;
  /** Present for a white box. */
  readonly witness?: Witness<T>;
}

export interface SubscriberSubject<T> {
  stage(trial: Trial): Promise<Stage<T>>;
  readonly element: (n: number) => T;
  /** False for a Processor, which is free to stay subscribed when its own subscriber cancels. */
  readonly cancelsWhenTold: boolean;
}

export const SUBSCRIBER_METHODS = ['onSubscribe', 'onNext', 'onError', 'onComplete'];

export function whiteboxStage<T>(subscriber: Subscriber<T>, witness: Witness<T>): Stage<T> {
  return { subscriber, witness, want: (n) => witness.pull((puppet) => puppet.triggerRequest(n)) };
}
