import { now } from '../harness/clock.js';
import type { Probe, ProbeBehaviour } from '../harness/probe.js';
import { check, type Check } from '../harness/suite.js';
import type { Trial } from '../harness/trial.js';
import { items } from '../harness/values.js';
import { Skip } from '../harness/verdicts.js';
import type { PublisherSubject } from './subject.js';

const SLOW_CALL_MS = 200;
const ATTEMPTS = 4;

export function cancellationChecks<T>(subject: PublisherSubject<T>): Check[] {
  const subscribe = async (trial: Trial, behaviour?: ProbeBehaviour<T>) =>
    (await subject.stream(trial, 3, { atLeast: 0 })).subscribe(behaviour);

  async function expectSilence(trial: Trial, probe: Probe<T>): Promise<void> {
    trial.assert(await trial.rest(4), `items kept coming after cancel: ${probe.itemsAfterCancel} so far`);
  }

  /** Asks for all of a stream too long to be in flight, and cancels inside signal `at` (0 is onSubscribe). */
  const stopsWhenCancelledAt = (at: number) => async (trial: Trial) => {
    const stream = await subject.stream(trial, trial.settings.maxItemsAfterCancel + 20, { atLeast: at + 1 });
    const cancelIfDue = (probe: Probe<T>) => probe.items.length === at && probe.cancel();
    const onSubscribe = (probe: Probe<T>) => {
      probe.request(stream.length);
      if (at === 0) probe.cancel();
    };
    const probe = await stream.subscribe({ onSubscribe, onNext: cancelIfDue });
    await probe.expectItems(at, '3.2');
    await expectSilence(trial, probe);
    if (probe.itemsAfterCancel > 0 && probe.items.length === stream.length) {
      throw new Skip(
        `All ${items(stream.length)} came, but may have been in flight. Lower maxItemsAfterCancel to tell.`,
      );
    }
  };

  /** Fails only if every attempt is slow, as a busy machine can hold up any one call. */
  const returnsPromptly = (name: string, call: (probe: Probe<T>) => void) => async (trial: Trial) => {
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const probe = await subscribe(trial);
      const start = now();
      call(probe);
      if (now() - start < SLOW_CALL_MS) return;
    }
    trial.flag(trial.rule, `${name} took more than ${SLOW_CALL_MS} ms, ${ATTEMPTS} times in a row`);
  };

  const cancelThenRequest = (probe: Probe<T>) => {
    probe.cancel();
    for (const n of [1, 1, 1]) probe.request(n);
  };

  return [
    check('required_spec108_mustStopSignallingWhenCancelledInsideOnNext', stopsWhenCancelledAt(1)),
    check(
      'optional_spec304_requestShouldNotPerformHeavyComputations',
      returnsPromptly('request(1)', (probe) => probe.request(1)),
    ),
    check(
      'required_spec305_cancelMustNotSynchronouslyPerformHeavyComputation',
      returnsPromptly('cancel', (probe) => probe.cancel()),
    ),

    check('required_spec306_afterSubscriptionIsCancelledRequestMustBeNops', async (trial) => {
      cancelThenRequest(await subscribe(trial));
      await trial.rest();
    }),

    check('required_spec306_afterCancelInsideOnSubscribeRequestMustBeNops', async (trial) => {
      (await subscribe(trial, { onSubscribe: cancelThenRequest })).request(1);
      await trial.rest();
    }),

    check('required_spec306_afterSubscriptionIsCancelledIllegalRequestMustBeNops', async (trial) => {
      const probe = await subscribe(trial);
      probe.cancel();
      probe.request(-1);
      await trial.rest();
    }),

    check('required_spec307_afterSubscriptionIsCancelledAdditionalCancelationsMustBeNops', async (trial) => {
      const { length, subscribe } = await subject.stream(trial, 1, { atLeast: 0 });
      const probe = await subscribe();
      probe.cancel();
      await trial.rest();
      const before = probe.terminal;
      probe.cancel();
      probe.cancel();
      await trial.rest();
      const wasInFlight = length === 0 && probe.terminal === 'onComplete';
      trial.assert(probe.terminal === before || wasInFlight, `a repeated cancel caused ${probe.ending}`);
    }),

    check('required_spec312_cancelMustMakeThePublisherToEventuallyStopSignaling', async (trial) => {
      const { length, subscribe } = await subject.stream(trial, trial.settings.maxItemsAfterCancel + 20);
      const probe = await subscribe();
      probe.request(10);
      probe.request(Math.max(5, length - 15));
      await probe.expectItems(1, '3.8');
      probe.cancel();
      await expectSilence(trial, probe);
    }),

    check('required_spec312_mustStopSignallingWhenCancelledInsideOnSubscribe', stopsWhenCancelledAt(0)),

    check('required_spec315_cancelMustReturnNormally', async (trial) => {
      const cancel = (probe: Probe<T>) => probe.cancel();
      cancel(await subscribe(trial, { onSubscribe: cancel }));
      const probe = await subscribe(trial, { onNext: cancel });
      probe.request(2);
      await trial.rest();
      cancel(probe);
    }),
  ];
}
