import type { Subscriber } from '../../protocol/interfaces.js';
import { createSuite, runSuite, type Check, type ConformanceTest, type Suite } from '../harness/suite.js';
import type { Trial } from '../harness/trial.js';
import { checkOptions, OPTIONS } from '../option-names.js';
import { elementFactory, requireFunction, type CommonOptions, type ElementOptions } from '../options.js';
import type { Report } from '../report.js';
import { subscriberChecks } from './checks.js';
import { callUser, SUBSCRIBER_METHODS, WhiteboxRecorder, type SubscriberProbe } from './fixture.js';
import { whiteboxChecks } from './whitebox.js';

/** Give `createSubscriber`, `createWhiteboxSubscriber` or both. */
export interface SubscriberOptions<T = number, S extends Subscriber<T> = Subscriber<T>>
  extends CommonOptions, ElementOptions<T> {
  /** Makes a new Subscriber, to be judged from outside. */
  createSubscriber?: () => S | PromiseLike<S>;
  /** Makes such a Subscriber request, if it does not do so by itself. */
  triggerRequest?: (subscriber: S) => void;
  /** Makes a new Subscriber that reports to `probe`, and hands it a puppet in `onSubscribe`. */
  createWhiteboxSubscriber?: (probe: SubscriberProbe<T>) => Subscriber<T> | PromiseLike<Subscriber<T>>;
}

export function subscriberSuite<T, S extends Subscriber<T>>(options: SubscriberOptions<T, S>): Suite {
  checkOptions(options, OPTIONS.subscriber);
  requireFunction(
    options?.createSubscriber ?? options?.createWhiteboxSubscriber,
    'createSubscriber or createWhiteboxSubscriber',
  );
  const { createSubscriber, createWhiteboxSubscriber, triggerRequest } = options;
  const traits = { element: elementFactory(options), cancelsWhenTold: true };
  const checks: Check[] = [];

  if (createSubscriber) {
    const createFixture = async (trial: Trial) => {
      const subscriber = await trial.create<S>('createSubscriber()', SUBSCRIBER_METHODS, createSubscriber);
      return { subscriber, want: () => callUser(trial, 'triggerRequest', () => triggerRequest?.(subscriber)) };
    };
    checks.push(...subscriberChecks({ ...traits, createFixture }, 'blackbox_'));
  }

  if (createWhiteboxSubscriber) {
    const createFixture = async (trial: Trial) => {
      const recorder = new WhiteboxRecorder<T>(trial);
      const create = () => createWhiteboxSubscriber(recorder.probe);
      return recorder.fixtureFor(await trial.create('createWhiteboxSubscriber(probe)', SUBSCRIBER_METHODS, create));
    };
    checks.push(...whiteboxChecks({ ...traits, createFixture }));
  }

  return createSuite(options, checks, '2.13');
}

/**
 * Checks a Subscriber against the Reactive Streams rules, as a black box, a white box or both.
 *
 * @example
 * const report = await verifySubscriber({ createSubscriber: () => new TestSubscriber() });
 */
export async function verifySubscriber<T = number, S extends Subscriber<T> = Subscriber<T>>(
  options: SubscriberOptions<T, S>,
): Promise<Report> {
  return runSuite(subscriberSuite(options));
}

/** The tests of {@link verifySubscriber}, for a test runner. */
export function subscriberTests<T = number, S extends Subscriber<T> = Subscriber<T>>(
  options: SubscriberOptions<T, S>,
): ConformanceTest[] {
  return subscriberSuite(options).tests;
}
