import type { UpstreamPlan } from '../harness/plan.js';
import { Probe } from '../harness/probe.js';
import { finishSchedule, LONG_STREAM } from '../harness/schedule.js';
import { check, repeatedCheck, type Check } from '../harness/suite.js';
import { Trial } from '../harness/trial.js';
import { count } from '../harness/values.js';
import { Skip } from '../harness/verdicts.js';
import { inside, SAMPLE as items, TAKE_ALL, type OperatorSubject } from './subject.js';

/** Fixed upstreams and schedules, against the model and the rules. */
export function scenarioChecks<T, R>(subject: OperatorSubject<T, R>): Check[] {
  /** Plays each plan to a subscriber that takes everything, and to one that takes an item at a time. */
  const scenario = (name: string, ...examples: UpstreamPlan<number>[]) =>
    repeatedCheck(name, async (context) => {
      for (const plan of examples) {
        for (const schedule of [TAKE_ALL, count(8).map((at) => inside(at, 1))]) {
          await Trial.run(context, (trial) => subject.play(trial, plan, schedule));
        }
      }
    });

  return [
    scenario('required_spec401_mustMatchTheModel', { items, ending: 'complete' }),
    scenario('required_spec401_mustMatchTheModelOnAnEmptyUpstream', { items: [], ending: 'complete' }),
    scenario('required_spec401_mustMatchTheModelOnALateUpstream', {
      items,
      ending: 'complete',
      late: true,
      lateStart: true,
      lazyEnd: true,
    }),
    check('required_spec401_mustMatchTheModelOnALongUpstream', (trial) =>
      subject.play(trial, { items: count(LONG_STREAM).map((n) => n % 10), ending: 'complete' }, TAKE_ALL),
    ),
    scenario(
      'required_spec402_mustPassOnOrRecoverFromAnUpstreamError',
      { items: [], ending: 'error' },
      { items, ending: 'error' },
    ),

    check('required_spec109_subscribeThrowNPEOnNullSubscriber', async (trial) => {
      const { publisher } = await subject.assemble(trial, { items, ending: 'complete' });
      trial.expectNullRefused('subscribe', (nothing) => publisher.subscribe(nothing));
    }),

    check('required_spec203_mustNotCallTheUpstreamInOnCompleteOrOnError', async (trial) => {
      for (const ending of ['complete', 'error'] as const) {
        await subject.play(trial, { items, ending, late: true }, TAKE_ALL, true);
      }
    }),

    check('required_spec208_mustBearAnUpstreamThatGoesOnAfterCancel', async (trial) => {
      const plan = { items, ending: 'complete', afterCancel: items.length } as const;
      await subject.play(trial, plan, TAKE_ALL);
      await subject.play(trial, { ...plan, late: true }, [...TAKE_ALL, inside(1, 'cancel')]);
    }),

    check('required_spec309_illegalRequestMustSignalRangeError', async (trial) => {
      const { publisher } = await subject.assemble(trial, { items: [], ending: 'never' });
      const probe = await new Probe<R>(trial, { onSubscribe: (probe) => probe.request(0) }).subscribeTo(publisher);
      await finishSchedule(trial, probe, 1, '3.9');
      if (probe.terminal === 'onComplete') throw new Skip('The operator completes without any input.');
      await probe.expectRangeError();
    }),

    check('required_spec312_cancelMustReachTheUpstream', async (trial) => {
      if (!subject.cancelsUpstream) throw new Skip('cancelsUpstream is false.');
      for (const early of [false, true]) {
        const { upstream, publisher } = await subject.assemble(trial, { items, ending: 'never', lateStart: early });
        const onSubscribe = (probe: Probe<R>) => (early ? probe.cancel() : probe.request(1));
        const probe = await new Probe(trial, { onSubscribe }).subscribeTo(publisher);
        await trial.rest();
        if (probe.live) probe.cancel();
        await subject.expectReleased(trial, upstream, probe);
      }
    }),
  ];
}
