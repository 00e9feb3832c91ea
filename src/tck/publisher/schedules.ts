import fc from 'fast-check';
import { propertyCheck } from '../harness/property.js';
import {
  demandRule,
  describeSchedule,
  finishSchedule,
  playSchedule,
  schedules,
  type Hazard,
} from '../harness/schedule.js';
import type { Check } from '../harness/suite.js';
import { items } from '../harness/values.js';
import type { PublisherSubject } from './subject.js';

/** Generated schedules, with every signal checked against the rules. */
export function scheduleChecks<T>(subject: PublisherSubject<T>): Check[] {
  const property = (name: string, rule: string, hazards: Hazard[]) =>
    propertyCheck(name, rule, {
      cases: ({ settings }) => fc.record({ schedule: schedules(hazards, settings), wanted: fc.nat(12) }),
      describe: ({ schedule, wanted }) => `Stream: ${items(subject.nearest(wanted))}\n${describeSchedule(schedule)}`,
      async play(trial, { schedule, wanted }) {
        const { length, publisher, bounds } = await subject.stream(trial, wanted, { atLeast: 0 });
        const probe = await playSchedule(trial, publisher, schedule, length, bounds);
        if (subject.completes || probe.requestedIllegally) await finishSchedule(trial, probe, length + 1, '1.5');
        else await trial.rest();
        if (probe.cancelled || !probe.terminal) return;

        // An illegal request may lose the race with the end of the stream.
        if (probe.terminal === 'onComplete' && probe.items.length >= length) return;
        if (probe.requestedIllegally) return probe.expectRangeError();
        const reason = `expected ${items(length)} and onComplete, but got ${probe.items.length} and ${probe.ending}`;
        trial.flag(probe.terminal === 'onError' ? demandRule(probe) : '1.5', reason);
      },
    });

  return [
    property('property_anyScheduleOfRequestsMustBeServedExactly', '3.8', ['huge']),
    property('property_anyScheduleWithCancelsAndIllegalRequestsMustKeepTheRules', '3.9', ['huge', 'cancel', 'illegal']),
  ];
}
