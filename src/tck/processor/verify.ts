import { ManualSubscription } from '../harness/manual-subscription.js';
import { Probe } from '../harness/probe.js';
import { check, createSuite, runSuite, type Check, type ConformanceTest, type Suite } from '../harness/suite.js';
import type { Trial } from '../harness/trial.js';
import { TestError } from '../harness/upstream.js';
import { carries, count, same, show } from '../harness/values.js';
import { Skip } from '../harness/verdicts.js';
import { publisherChecks } from '../publisher/verify.js';
import type { Report } from '../report.js';
import { whiteboxChecks } from '../subscriber/whitebox.js';
import { ProcessorSubject, type ProcessorOptions } from './subject.js';

/** The tests that watch both sides at once. */
function processorChecks<T>(subject: ProcessorSubject<T>): Check[] {
  async function setUp(trial: Trial, subscribers: number) {
    if (subscribers > subject.maxSubscribers)
      throw new Skip(`Needs ${subscribers} subscribers, and maxSubscribers is ${subject.maxSubscribers}.`);
    const processor = await subject.create(trial);
    const subscription = new ManualSubscription(trial, processor, { judgesCalls: false }).start();
    const jvm = trial.settings.profile === 'jvm';
    const hint =
      jvm && subscribers > 1 && !subject.lockstep ? '. If it waits for all its subscribers, set lockstep' : '';
    let joined = 0;

    async function join(): Promise<Probe<T>> {
      const probe = await new Probe<T>(trial, { label: `subscriber ${++joined}` }).subscribeTo(processor);
      await trial.rest();
      if (joined > 1 && probe.terminal === 'onError') {
        trial.assert(!jvm, `a second subscriber got ${probe.ending}. If that is meant, set maxSubscribers to 1`);
        throw new Skip(`A second subscriber is refused: ${probe.ending}`);
      }
      return probe;
    }

    /** Sends an item to those who want it. A `slow` subscriber asks for it only afterwards, if the Processor allows that. */
    async function send(eager: Probe<T>[], slow?: Probe<T>): Promise<void> {
      if (slow) await trial.rest();
      const askFirst = subject.lockstep || (subscription.demand === 0 && !jvm);
      if (askFirst) slow?.request(subject.hot || jvm ? 1 : subscription.sent + 1);
      await subscription.expectDemand('3.8', hint);
      const item = subject.element(subscription.sent);
      subscription.next(item);
      const expectItem = (probe: Probe<T>) =>
        trial.until(
          () => probe.items.length > 0 && same(probe.items.at(-1), item),
          () => `${show(item)} was sent, but a subscriber has ${show(probe.items)}${hint}`,
        );
      if (slow && !askFirst) {
        if (jvm) for (const probe of eager) await expectItem(probe);
        await trial.rest();
        slow.request(jvm ? 1 : subscription.sent); // The latter is enough for a Processor that replays.
      }
      for (const probe of slow ? [...eager, slow] : eager) await expectItem(probe);
    }

    async function failAll(probes: Probe<T>[]): Promise<void> {
      const error = new TestError();
      subscription.fail(error);
      for (const probe of probes) {
        await probe.expectEnd('onError');
        trial.assert(carries(probe.error, error), `the upstream's error arrived as ${show(probe.error)}`);
      }
    }

    return { subscription, join, send, failAll };
  }

  async function passesErrorAtOnce(trial: Trial): Promise<void> {
    const { join, failAll } = await setUp(trial, 1);
    await failAll([await join()]);
  }

  async function remembersOldDemand(trial: Trial): Promise<void> {
    const { subscription, join, send } = await setUp(trial, 2);
    const first = await join();
    first.request(20);
    await send([first]);
    await send([first]);
    const second = await join();
    await send([first], second);
    subscription.complete();
    for (const probe of [first, second]) await probe.expectEnd('onComplete', '1.5');
  }

  return [
    check('required_spec104_mustCallOnErrorOnAllItsSubscribersIfItEncountersANonRecoverableError', async (trial) => {
      const { join, send, failAll } = await setUp(trial, 2);
      const [first, second] = [await join(), await join()];
      first.request(1);
      // The JVM kit leaves an item waiting for the second subscriber, and the error must overtake it.
      const overtakes = trial.settings.profile === 'jvm' && !subject.lockstep;
      await send([first], overtakes ? undefined : second);
      first.request(1);
      if (subject.lockstep) second.request(1);
      await failAll([first, second]);
    }),

    check('mustImmediatelyPassOnOnErrorEventsReceivedFromItsUpstreamToItsDownstream', passesErrorAtOnce, '4.2'),
    check('required_mustRequestFromUpstreamForElementsThatHaveBeenRequestedLongAgo', remembersOldDemand, '4.1'),

    check('required_spec401_mustPassOnItemsUnchangedAndInOrder', async (trial) => {
      const { length, subscribe } = await subject.asPublisher.stream(trial, 40);
      const probe = await subscribe();
      for (let n = 1; probe.requested < length; n *= 2) {
        probe.request(n);
        await probe.expectItems(Math.min(probe.requested, length));
      }
      const sent = count(length).map(subject.element);
      trial.assert(same(probe.items, sent), `${show(sent)} went in, but ${show(probe.items)} came out`);
    }),
  ];
}

export function processorSuite<T>(options: ProcessorOptions<T>): Suite {
  const subject = new ProcessorSubject(options);
  const checks = [...publisherChecks(subject.asPublisher), ...whiteboxChecks(subject), ...processorChecks(subject)];
  return createSuite(options, checks, '4.1');
}

/**
 * Checks an identity Processor as a Publisher, as a white-box Subscriber, and as both at once.
 *
 * @example
 * const report = await verifyProcessor({ createProcessor: () => new PublishProcessor(), hot: true });
 */
export async function verifyProcessor<T = number>(options: ProcessorOptions<T>): Promise<Report> {
  return runSuite(processorSuite(options));
}

/** The tests of {@link verifyProcessor}, for a test runner. */
export function processorTests<T = number>(options: ProcessorOptions<T>): ConformanceTest[] {
  return processorSuite(options).tests;
}
