import fc from 'fast-check';
import { describePlan, mapPlan, timedPlans, type UpstreamPlan } from '../harness/plan.js';
import { Probe } from '../harness/probe.js';
import { propertyCheck } from '../harness/property.js';
import { finishSchedule, type Schedule } from '../harness/schedule.js';
import { repeatedCheck, type Check } from '../harness/suite.js';
import { Trial } from '../harness/trial.js';
import { Skip } from '../harness/verdicts.js';
import { gapsFor } from './gaps.js';
import type { TimedItem } from './options.js';
import { inside, PLENTY, SAMPLE as items, TAKE_ALL, type OperatorSubject } from './subject.js';
import { compareTimes } from './timed-model.js';

/** Ways to end while the operator's tasks are likely to be waiting. */
const SUDDEN_ENDS: [UpstreamPlan<number>, Schedule][] = [
  [{ items, ending: 'never' }, [...TAKE_ALL, { action: 'cancel', wait: 'none' }]],
  [{ items, ending: 'never', late: true, afterCancel: 2 }, [...TAKE_ALL, { action: 'cancel', wait: 'task' }]],
  [{ items, ending: 'never' }, [...TAKE_ALL, inside(0, 'cancel')]],
  [{ items, ending: 'complete' }, [...TAKE_ALL, inside(1, 'cancel')]],
  [{ items, ending: 'complete' }, [...TAKE_ALL, { action: 0, wait: 'none' }]],
  [{ items, ending: 'complete' }, TAKE_ALL],
  [{ items, ending: 'error' }, TAKE_ALL],
];

/** The tests that need virtual time. */
export function timingChecks<T, R>(subject: OperatorSubject<T, R>): Check[] {
  const { virtualTime, timedModel, errorModel } = subject.options;
  if (!virtualTime) return [];

  async function playTimed(
    trial: Trial,
    { plan, start }: { plan: UpstreamPlan<number>; start: number },
  ): Promise<void> {
    const assembly = await subject.assemble(trial, plan);
    const elapsed = () => trial.timeline.time - start;
    trial.timeline.time = start;
    const got = { items: [] as TimedItem<R>[], end: NaN };
    const probe = new Probe<R>(trial, {
      enough: PLENTY,
      onSubscribe: (probe) => probe.request(2 * PLENTY),
      onNext: ({ items }) => got.items.push({ value: items.at(-1)!, time: elapsed() }),
      onEnd: () => (got.end = elapsed()),
    });
    await probe.subscribeTo(assembly.publisher);
    await finishSchedule(trial, probe, 1, '1.5');
    compareTimes(trial, subject.options, { ...assembly, start }, probe, got);
    await subject.expectReleased(trial, assembly.upstream, probe);
  }

  return [
    repeatedCheck('required_spec312_mustLeaveNoTaskAfterTheEnd', async (context) => {
      if (subject.shared) throw new Skip('An operator that is shared may outlive a subscriber.');
      let used = false;
      for (const [plan, schedule] of SUDDEN_ENDS) {
        await Trial.run(context, async (trial) => {
          await subject.play(trial, plan, schedule);
          used ||= subject.time(trial)!.used;
        });
      }
      if (!used) throw new Skip('The operator never used the scheduler that it was given.');
    }),

    propertyCheck('property_anyTimedUpstreamMustMatchTheTimedModel', '4.1', {
      async cases(context) {
        if (!timedModel) throw new Skip('Needs a timedModel.');
        const gaps = await gapsFor(subject, context);
        const plans = timedPlans(errorModel ? ['complete'] : ['complete', 'error'], gaps);
        // An end that waits for a request would come at no time that the model could know.
        return fc.record({ plan: plans.map((plan) => ({ ...plan, lazyEnd: false })), start: gaps });
      },
      describe: ({ plan, start }) =>
        describePlan(mapPlan(plan, subject.element)) +
        (start ? `\nTimes count from the subscription, at ${start} ms.` : ''),
      play: playTimed,
    }),
  ];
}
