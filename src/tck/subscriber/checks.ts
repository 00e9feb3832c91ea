import { ManualSubscription } from '../harness/manual-subscription.js';
import { describePlan, mapPlan, plans, type UpstreamPlan } from '../harness/plan.js';
import { propertyCheck } from '../harness/property.js';
import { check, type Check } from '../harness/suite.js';
import type { Trial } from '../harness/trial.js';
import { TestError, Upstream } from '../harness/upstream.js';
import { carries, show } from '../harness/values.js';
import { Skip } from '../harness/verdicts.js';
import type { SubscriberFixture, SubscriberSubject } from './fixture.js';

const MOST_ITEMS = 512;
const ENDINGS = ['OnComplete', 'OnError'] as const;
type Ending = (typeof ENDINGS)[number];

export type Connected<T> = SubscriberFixture<T> & { readonly subscription: ManualSubscription<T> };

export async function connect<T>(trial: Trial, subject: SubscriberSubject<T>): Promise<Connected<T>> {
  const fixture = await subject.createFixture(trial);
  return { ...fixture, subscription: new ManualSubscription(trial, fixture.subscriber).start() };
}

export async function connectWithDemand<T>(trial: Trial, subject: SubscriberSubject<T>, n = 1): Promise<Connected<T>> {
  const connected = await connect(trial, subject);
  await connected.want(n);
  await connected.subscription.expectDemand('2.1');
  return connected;
}

/** Ends the stream, and waits for a white box to report it. */
async function end<T>(trial: Trial, { subscription, recorder }: Connected<T>, ending: Ending): Promise<void> {
  const error = new TestError();
  if (ending === 'OnComplete') subscription.complete();
  else subscription.fail(error);
  if (recorder) {
    const rule = ending === 'OnComplete' ? '2.9' : '2.10';
    const reported = () => `${subscription.terminal} was reported as ${recorder.ending ?? 'nothing'}`;
    await trial.until(() => !!recorder.ending, reported, rule);
    trial.assert(recorder.ending === subscription.terminal, reported(), rule);
    const isSame = ending === 'OnComplete' || carries(recorder.error, error);
    trial.assert(isSame, `another error was reported: ${show(recorder.error)}`, rule);
  }
  await trial.rest();
}

/** The tests that a black box and a white box share. The JVM kit's names for them differ only by `infix`. */
export function subscriberChecks<T>(subject: SubscriberSubject<T>, infix: 'blackbox_' | ''): Check[] {
  const required = (rule: number, name: string, body: (trial: Trial) => Promise<unknown>) =>
    check(`required_spec${rule}_${infix}${name}`, body);

  async function play(trial: Trial, plan: UpstreamPlan<number>): Promise<void> {
    const fixture = await subject.createFixture(trial);
    const upstream = new Upstream(trial, mapPlan(plan, subject.element), { judgesCalls: true });
    upstream.subscribe(fixture.subscriber);
    if (plan.lateStart) await trial.step();
    const [subscription] = upstream.subscriptions;
    if (subscription.live) await fixture.want(plan.items.length + 1);
    await trial.rest();
  }

  const refusesNull = (method: 'onSubscribe' | 'onNext' | 'onError') =>
    required(213, `${method}_mustThrowNullPointerExceptionWhenParametersAreNull`, async (trial) => {
      const { subscriber } = await subject.createFixture(trial);
      if (method !== 'onSubscribe') new ManualSubscription(trial, subscriber, { judgesCalls: false }).start();
      trial.expectNullRefused(method, (nothing) => subscriber[method](nothing));
    });

  return [
    required(201, 'mustSignalDemandViaSubscriptionRequest', async (trial) => {
      const { subscription } = await connectWithDemand(trial, subject);
      if (subscription.requested === 0) {
        trial.assert(trial.settings.profile !== 'jvm', 'the JVM kit expects a request, but a cancel came first');
        throw new Skip('The Subscriber cancels without requesting anything.');
      }
      const count = Math.min(subscription.demand, infix ? MOST_ITEMS : 1);
      while (subscription.live && subscription.sent < count) subscription.next(subject.element(subscription.sent));
      subscription.complete();
      await trial.rest();
    }),

    ...ENDINGS.map((ending) =>
      required(203, `mustNotCallMethodsOnSubscriptionOrPublisherIn${ending}`, async (trial) =>
        end(trial, await connect(trial, subject), ending),
      ),
    ),

    // No item is sent, so a request cannot be a late answer to one.
    required(204, 'mustConsiderTheSubscriptionAsCancelledInAfterRecievingOnCompleteOrOnError', async (trial) => {
      for (const ending of ENDINGS) {
        const connected = await connectWithDemand(trial, subject);
        await trial.rest();
        const { subscription } = connected;
        const before = subscription.requested;
        await end(trial, connected, ending);
        trial.assert(subscription.requested === before, `more was requested after ${subscription.terminal}`);
      }
    }),

    required(
      205,
      'mustCallSubscriptionCancelIfItAlreadyHasAnSubscriptionAndReceivesAnotherOnSubscribeSignal',
      async (trial) => {
        const { subscriber, subscription: first } = await connect(trial, subject);
        if (!first.live) throw new Skip('The Subscriber cancels its first Subscription at once.');
        const second = new ManualSubscription(trial, subscriber, { label: 'second upstream' }).start(['2.13', '2.5']);
        await second.expectCancel('the second Subscription was not cancelled');
        trial.assert(second.requested === 0, 'the second Subscription was used');
      },
    ),

    ...ENDINGS.flatMap((ending) =>
      (['With', 'Without'] as const).map((request) =>
        required(
          ending === 'OnComplete' ? 209 : 210,
          `mustBePreparedToReceiveAn${ending}Signal${request}PrecedingRequestCall`,
          async (trial) => end(trial, await (request === 'With' ? connectWithDemand : connect)(trial, subject), ending),
        ),
      ),
    ),

    refusesNull('onSubscribe'),
    refusesNull('onNext'),
    refusesNull('onError'),

    required(310, 'requestMaySynchronouslyCallOnNextOnSubscriber', (trial) =>
      play(trial, { items: [0, 1, 2], ending: 'never' }),
    ),

    required(311, 'requestMaySynchronouslyCallOnCompleteOrOnError', async (trial) => {
      for (const ending of ['complete', 'error'] as const) await play(trial, { items: [], ending, lazyEnd: true });
    }),

    propertyCheck(`property_${infix}anyLawfulUpstreamMustBeBorne`, '2.13', {
      cases: () => plans(['complete', 'error', 'never']),
      describe: (plan) => describePlan(mapPlan(plan, subject.element)),
      play,
    }),
  ];
}
