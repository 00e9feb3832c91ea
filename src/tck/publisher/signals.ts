import type { Probe } from '../harness/probe.js';
import { check, repeatedCheck, type Check } from '../harness/suite.js';
import { Trial } from '../harness/trial.js';
import { show } from '../harness/values.js';
import { isCount } from '../options.js';
import { readOneByOne, type PublisherSubject } from './subject.js';

const requestOne = <T>(probe: Probe<T>) => probe.request(1);

/** That the factory and the options are what the other tests take them for. */
export function setupChecks<T>(subject: PublisherSubject<T>): Check[] {
  const producesExactly = (length: number) => async (trial: Trial) => {
    const stream = await subject.stream(trial, length, { exactly: true, completion: true });
    await readOneByOne(await stream.subscribe(), length);
  };
  const validLengths = (trial: Trial) =>
    trial.assert(
      subject.lengthsAreValid,
      `maxElements must be a whole number of at least ${subject.min}, not ${show(subject.max)}`,
    );
  const validDepth = (trial: Trial) =>
    trial.assert(
      isCount(trial.settings.maxRecursionDepth, 1) && trial.settings.maxRecursionDepth < Infinity,
      'maxRecursionDepth must be a finite whole number of at least 1',
    );
  return [
    check('required_createPublisher1MustProduceAStreamOfExactly1Element', producesExactly(1), '1.1'),
    check('required_createPublisher3MustProduceAStreamOfExactly3Elements', producesExactly(3), '1.1'),
    check('required_validate_maxElementsFromPublisher', validLengths, '1.1'),
    check('required_validate_boundedDepthOfOnNextAndRequestRecursion', validDepth, '3.3'),
  ];
}

/** Rules 1.1 to 1.9. */
export function signalChecks<T>(subject: PublisherSubject<T>): Check[] {
  async function completed(trial: Trial, wanted: number, atLeast = 0): Promise<Probe<T>> {
    const { length, subscribe } = await subject.stream(trial, wanted, { atLeast, completion: true });
    const probe = await subscribe();
    probe.request(length + 7);
    await probe.expectItems(length);
    await probe.expectEnd('onComplete', '1.5');
    return probe;
  }

  return [
    check('required_spec101_subscriptionRequestMustResultInTheCorrectNumberOfProducedElements', async (trial) => {
      const { length, subscribe } = await subject.stream(trial, 5);
      const probe = await subscribe();
      await trial.rest();
      for (const amounts of [[1], [1, 2]]) {
        for (const n of amounts) probe.request(n);
        await probe.expectItems(Math.min(probe.requested, length));
        await trial.rest();
      }
    }),

    check('required_spec102_maySignalLessThanRequestedAndTerminateSubscription', (trial) => completed(trial, 3)),

    // Signals cannot overlap on one thread. What is left to vary between rounds is the subject's own timing.
    repeatedCheck('stochastic_spec103_mustSignalOnMethodsSequentially', async (context) => {
      for (let round = 0; round < context.settings.runs / 5; round++) {
        await Trial.run(context, async (trial) => {
          const { length, subscribe } = await subject.stream(trial, 10, { completion: true });
          const probe = await subscribe({ onSubscribe: requestOne, onNext: requestOne });
          await probe.expectItems(length, '3.2');
          await probe.expectEnd('onComplete', '1.5');
        });
      }
    }),

    // Optional only in that it needs createFailedPublisher.
    { ...check('optional_spec104_mustSignalOnErrorWhenFails', (trial) => subject.failure(trial)), optional: false },

    check('required_spec105_mustSignalOnCompleteWhenFiniteStreamTerminates', async (trial) => {
      const { length, subscribe } = await subject.stream(trial, 3, { atLeast: 0, completion: true });
      await readOneByOne(await subscribe(), length);
      await trial.rest();
    }),

    check('optional_spec105_emptyStreamMustTerminateBySignallingOnComplete', async (trial) => {
      const { subscribe } = await subject.stream(trial, 0, { exactly: true, completion: true });
      await readOneByOne(await subscribe(), 0);
      await trial.rest();
    }),

    check('required_spec106_mustConsiderSubscriptionCancelledAfterOnErrorOrOnCompleteHasBeenCalled', async (trial) => {
      const probe = await completed(trial, 1);
      await trial.rest();
      probe.request(-1);
      probe.cancel();
      await trial.rest();
    }),

    check('required_spec107_mustNotEmitFurtherSignalsOnceOnCompleteHasBeenSignalled', async (trial) => {
      (await completed(trial, 1)).request(10);
      await trial.rest(4);
    }),

    check('required_spec107_mustNotEmitFurtherSignalsOnceOnErrorHasBeenSignalled', async (trial) => {
      (await subject.failure(trial)).request(10);
      await trial.rest(4);
    }),

    check('required_spec109_subscribeThrowNPEOnNullSubscriber', async (trial) => {
      const { publisher } = await subject.stream(trial, 0, { atLeast: 0 });
      trial.expectNullRefused('subscribe', (nothing) => publisher.subscribe(nothing));
    }),

    check('required_spec109_mustIssueOnSubscribeForNonNullSubscriber', async (trial) => {
      await (await subject.stream(trial, 0, { atLeast: 0 })).subscribe();
      await trial.rest();
    }),

    check(
      'required_spec109_mayRejectCallsToSubscribeIfPublisherIsUnableOrUnwillingToServeThemRejectionMustTriggerOnErrorAfterOnSubscribe',
      (trial) => subject.failure(trial),
    ),
  ];
}
