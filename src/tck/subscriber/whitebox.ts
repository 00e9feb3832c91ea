import { check, type Check } from '../harness/suite.js';
import type { Trial } from '../harness/trial.js';
import { same, show } from '../harness/values.js';
import { connectWithDemand, subscriberChecks, type Connected } from './checks.js';
import type { SubscriberSubject } from './fixture.js';

/** The shared tests, and those that need to tell the Subscriber when to request and cancel. */
export function whiteboxChecks<T>(subject: SubscriberSubject<T>): Check[] {
  async function deliver(trial: Trial, { subscription, recorder }: Connected<T>): Promise<void> {
    await subscription.expectDemand();
    const index = subscription.sent;
    const item = subject.element(index);
    const reported = recorder!.items;
    subscription.next(item);
    await trial.until(
      () => reported.length > index,
      () => `onNext(${show(item)}) was not reported`,
    );
    trial.assert(same(reported[index], item), `onNext(${show(item)}) was reported as ${show(reported[index])}`);
  }

  async function cancel(
    trial: Trial,
    { subscription, recorder }: Connected<T>,
    mustReach = subject.cancelsWhenTold,
  ): Promise<void> {
    await recorder!.withPuppet((puppet) => puppet.signalCancel());
    if (mustReach) await subscription.expectCancel('no more is wanted, but cancel was not called', ['2.6', '3.14']);
    else await trial.rest();
  }

  async function happyPath(trial: Trial): Promise<void> {
    const connected = await connectWithDemand(trial, subject);
    await connected.want(1);
    await deliver(trial, connected);
    await connected.want(1);
    await deliver(trial, connected);
    await cancel(trial, connected);
  }

  return [
    check('required_exerciseWhiteboxHappyPath', happyPath, '2.1'),
    ...subscriberChecks(subject, ''),

    check(
      subject.cancelsWhenTold
        ? 'required_spec206_mustCallSubscriptionCancelIfItIsNoLongerValid'
        : 'optional_spec314_cancelMayCauseThePublisherToShutdownIfNoOtherSubscriptionExists',
      async (trial) => cancel(trial, await connectWithDemand(trial, subject), true),
    ),

    check('required_spec208_mustBePreparedToReceiveOnNextSignalsAfterHavingCalledSubscriptionCancel', async (trial) => {
      const connected = await connectWithDemand(trial, subject);
      await cancel(trial, connected);
      connected.subscription.next(subject.element(0));
      await connected.want(1);
      await connected.want(1);
      await trial.rest();
    }),

    check('required_spec308_requestMustRegisterGivenNumberElementsToBeProduced', async (trial) => {
      const connected = await connectWithDemand(trial, subject, 2);
      await deliver(trial, connected);
      await deliver(trial, connected);
      await trial.rest();
      const { items } = connected.recorder!;
      trial.assert(items.length === 2, `2 items were reported as ${show(items)}`);
      await connected.want(3);
      await deliver(trial, connected);
    }),
  ];
}
