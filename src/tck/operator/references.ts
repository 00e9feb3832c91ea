import { collectGarbage, leaking, type LeakCandidate } from '../harness/collector.js';
import { Probe } from '../harness/probe.js';
import { repeatedCheck, type Check } from '../harness/suite.js';
import { nonBinding, Trial } from '../harness/trial.js';
import { Skip, Violation } from '../harness/verdicts.js';
import { SAMPLE, type OperatorSubject } from './subject.js';

/** A way to cancel: at rest or with items under way, and keeping the Subscription or only the stream. */
interface CancelCase {
  readonly sudden: boolean;
  readonly keeps: 'the stream' | 'the Subscription';
}

const CANCEL_CASES = (['the stream', 'the Subscription'] as const).flatMap((keeps) =>
  [false, true].map((sudden) => ({ sudden, keeps })),
);

const NEEDS_OBJECTS = 'Needs a createElement that makes a new object each time, and keeps none.';

/** Rule 3.13, for the items: whoever still has a cancelled stream must not keep them alive through it. */
export function referenceChecks<T, R>(subject: OperatorSubject<T, R>): Check[] {
  /** Only an object can be seen to be collected, so a number goes in its wrapper. */
  const watchable = (n: number) => Object(subject.element(n)) as T & object;

  async function leave(trial: Trial, { sudden, keeps }: CancelCase): Promise<LeakCandidate & { kept: unknown[] }> {
    const items = SAMPLE.map(watchable);
    const { upstream, publisher } = await subject.apply(trial, { items, ending: 'never', afterCancel: 1 });
    let lastUsed = -1;
    const onNext = () => (lastUsed = (upstream.subscriptions[0]?.sent ?? 0) - 1);
    const probe = await new Probe<R>(trial, { onNext }).subscribeTo(publisher);
    probe.request(sudden ? 3 : 1);
    if (!sudden) await trial.rest();
    if (probe.terminal === 'onError' && sudden) throw new Skip(`The operator fails before the cancel: ${probe.ending}`);
    probe.cancel();

    // The item that gave the last output may be the state of a subscription, as `previous` is.
    const excused = keeps === 'the Subscription' && !trial.settings.strict ? lastUsed : -1;
    return {
      refs: items.filter((_, at) => at !== excused).map((item) => new WeakRef(item)),
      kept: [publisher, keeps === 'the Subscription' && probe.subscription],
      release() {
        items.length = 0;
        for (const holder of [probe, ...upstream.subscriptions]) holder.release();
      },
    };
  }

  async function factoryKeepsItems(): Promise<boolean> {
    const refs = SAMPLE.map((n) => new WeakRef(watchable(n)));
    await collectGarbage();
    return refs.some((ref) => ref.deref());
  }

  return [
    repeatedCheck('required_spec313_mustHoldNoItemAfterCancel', async (context) => {
      if (subject.shared) throw new Skip('An operator that is shared may keep items for others.');
      let leaks: CancelCase[];
      try {
        leaks = await Trial.run(nonBinding(context), (trial) =>
          leaking(trial, CANCEL_CASES, (way) => leave(trial, way)),
        );
      } catch (error) {
        // The operator may have failed on a boxed number. Other tests report any real violation.
        throw error instanceof Violation ? new Skip(`${NEEDS_OBJECTS} ${error.reason}`) : error;
      }
      if (leaks.length === 0) return;
      if (await factoryKeepsItems()) throw new Skip(NEEDS_OBJECTS);
      const cure = 'Empty queues and drop timers in cancel, and ignore items that come after it.';
      throw new Violation('3.13', `after cancel, an item stayed alive for as long as ${leaks[0].keeps} did. ${cure}`);
    }),
  ];
}
