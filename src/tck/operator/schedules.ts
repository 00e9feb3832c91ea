import fc from 'fast-check';
import { describePlan, mapPlan, plans, timedPlans, type UpstreamPlan } from '../harness/plan.js';
import { propertyCheck } from '../harness/property.js';
import { describeSchedule, schedules, type Hazard, type Schedule } from '../harness/schedule.js';
import type { Check } from '../harness/suite.js';
import type { CheckContext } from '../harness/trial.js';
import { gapsFor } from './gaps.js';
import type { OperatorSubject } from './subject.js';

const ENDINGS = ['complete', 'error'] as const;

interface ScheduleCase {
  readonly plan: UpstreamPlan<number>;
  readonly schedule: Schedule;
  readonly lag?: number;
}

/** Generated upstreams and schedules, against the model and the rules. */
export function scheduleChecks<T, R>(subject: OperatorSubject<T, R>): Check[] {
  async function cases(context: CheckContext, hazards: Hazard[]): Promise<fc.Arbitrary<ScheduleCase>> {
    const gaps = subject.options.virtualTime ? await gapsFor(subject, context) : undefined;
    const schedule = schedules(hazards, context.settings, gaps);
    if (!gaps) return fc.record({ plan: plans(ENDINGS), schedule });
    const lag = fc.oneof({ withCrossShrink: true }, { weight: 3, arbitrary: fc.constant(0) }, gaps);
    return fc.record({ plan: timedPlans(ENDINGS, gaps), schedule, lag });
  }

  const property = (name: string, hazards: Hazard[]) =>
    propertyCheck(name, '4.1', {
      cases: (context) => cases(context, hazards),
      describe: ({ plan, schedule, lag }) =>
        `${describePlan(mapPlan(plan, subject.element))}\n${describeSchedule(schedule)}` +
        (lag ? `\nScheduler: runs tasks ${lag} ms late` : ''),
      play(trial, { plan, schedule, lag = 0 }) {
        const time = subject.time(trial);
        if (time) time.lag = lag;
        return subject.play(trial, plan, schedule);
      },
    });

  return [
    property('property_anyUpstreamAndScheduleMustMatchTheModel', ['huge']),
    property('property_anyUpstreamAndScheduleWithCancelsAndIllegalRequestsMustKeepTheRules', [
      'huge',
      'cancel',
      'illegal',
    ]),
  ];
}
