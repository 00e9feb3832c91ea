import fc from 'fast-check';
import { expectNullRefused } from '../harness/nulls.js';
import { Probe } from '../harness/probe.js';
import { propertyCheck } from '../harness/property.js';
import {
  describeSchedule,
  finishSchedule,
  LONG_STREAM,
  playSchedule,
  schedules,
  type Hazard,
  type Schedule,
} from '../harness/schedule.js';
import {
  check,
  createSuite,
  repeatedCheck,
  runSuite,
  type Check,
  type ConformanceTest,
  type Suite,
} from '../harness/suite.js';
import { Trial } from '../harness/trial.js';
import { describePlan, mapPlan, plans, Upstream, type Plan } from '../harness/upstream.js';
import { count } from '../harness/values.js';
import { Skip } from '../harness/verdicts.js';
import { checkOptions, OPTIONS } from '../option-names.js';
import { elementFactory, requireCount, requireFunction } from '../options.js';
import type { Report } from '../report.js';
import { compare, isPartOf, predict } from './model.js';
import type { Operator, OperatorOptions } from './options.js';

/** More output than any model is likely to have. An operator that goes on beyond it is cancelled. */
const PLENTY = 10_000;

const requestInside = (at: number, action: number | 'cancel') => ({ at, action, later: false });

function operatorChecks<T, R>(operator: Operator<T, R>, options: OperatorOptions<T, R>): Check[] {
  const { cancelsUpstream = true, maxReadAhead = Infinity } = options;
  const element = elementFactory(options);

  async function assemble(trial: Trial, numbers: Plan<number>, judgesCalls = false) {
    const plan = mapPlan(numbers, element);
    const upstream = new Upstream(trial, plan, judgesCalls);
    const publisher = await trial.create('the operator', ['subscribe'], () => operator(upstream.publisher));
    return { plan, upstream, publisher };
  }

  async function expectReleased(upstream: Upstream<T>, probe: Probe<R>): Promise<void> {
    const [reason, rule] = probe.cancelled
      ? ['cancel did not reach the upstream', '3.12']
      : [`the operator signalled ${probe.ending} and left its upstream running`, '2.6'];
    for (const feed of upstream.feeds) await feed.expectCancel(reason, rule);
  }

  async function play(trial: Trial, numbers: Plan<number>, schedule: Schedule, judgesCalls = false): Promise<void> {
    const { plan, upstream, publisher } = await assemble(trial, numbers, judgesCalls);
    const expected = predict(options, plan, upstream.error);
    const length = expected.items?.length ?? 0;
    const probe = await playSchedule(trial, publisher, schedule, expected.whole ? length : 0, {
      enough: length + PLENTY,
    });
    await finishSchedule(trial, probe, length + 2 * PLENTY, plan.ending === 'error' ? '4.2' : '1.5');
    compare(trial, options, { plan, upstream, expected }, probe);
    if (cancelsUpstream) await expectReleased(upstream, probe);
  }

  /** Plays each plan to a subscriber that takes everything, and to one that takes an item at a time. */
  const scenario = (name: string, ...examples: Plan<number>[]) =>
    repeatedCheck(name, async (context) => {
      for (const plan of examples) {
        for (const schedule of [[requestInside(0, PLENTY)], count(8).map((at) => requestInside(at, 1))]) {
          await Trial.run(context, (trial) => play(trial, plan, schedule));
        }
      }
    });

  const property = (name: string, hazards: Hazard[]) =>
    propertyCheck(name, '4.1', {
      cases: (settings) => fc.record({ plan: plans(['complete', 'error']), schedule: schedules(hazards, settings) }),
      describe: ({ plan, schedule }) => `${describePlan(mapPlan(plan, element))}\n${describeSchedule(schedule)}`,
      play: (trial, { plan, schedule }) => play(trial, plan, schedule),
    });

  /** The least input from which the model gives the first `demand` items of its whole output. */
  function inputNeeded(plan: Plan<T>, demand: number, error: Error): number {
    if (!options.model) return demand;
    const output = (length: number) =>
      predict(options, { ...plan, items: plan.items.slice(0, length) }, error).items ?? [];
    const wanted = output(Infinity).slice(0, demand);
    if (wanted.length < demand) return Infinity;
    return count(plan.items.length).find((length) => isPartOf(wanted, output(length), options.ordered)) ?? Infinity;
  }

  const items = [3, 1, 4, 1, 5, 9, 2, 6];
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
      play(trial, { items: count(LONG_STREAM).map((n) => n % 10), ending: 'complete' }, [requestInside(0, PLENTY)]),
    ),
    scenario(
      'required_spec402_mustPassOnOrRecoverFromAnUpstreamError',
      { items: [], ending: 'error' },
      { items, ending: 'error' },
    ),

    check('required_spec109_subscribeThrowNPEOnNullSubscriber', async (trial) => {
      const { publisher } = await assemble(trial, { items, ending: 'complete' });
      expectNullRefused(trial, 'subscribe', (nothing) => publisher.subscribe(nothing));
    }),

    check('required_spec203_mustNotCallTheUpstreamInOnCompleteOrOnError', async (trial) => {
      for (const ending of ['complete', 'error'] as const) {
        await play(trial, { items, ending, late: true }, [requestInside(0, PLENTY)], true);
      }
    }),

    check('required_spec208_mustBearAnUpstreamThatGoesOnAfterCancel', async (trial) => {
      const plan = { items, ending: 'complete', afterCancel: items.length } as const;
      await play(trial, plan, [requestInside(0, PLENTY)]);
      await play(trial, { ...plan, late: true }, [requestInside(0, PLENTY), requestInside(1, 'cancel')]);
    }),

    check('required_spec309_illegalRequestMustSignalRangeError', async (trial) => {
      const { publisher } = await assemble(trial, { items: [], ending: 'never' });
      const probe = await new Probe<R>(trial, { onSubscribe: (probe) => probe.request(0) }).subscribeTo(publisher);
      await finishSchedule(trial, probe, 1, '3.9');
      if (probe.terminal === 'onComplete') throw new Skip('The operator completes without any input.');
      await probe.expectRangeError();
    }),

    check('required_spec312_cancelMustReachTheUpstream', async (trial) => {
      if (!cancelsUpstream) throw new Skip('cancelsUpstream is false.');
      for (const early of [false, true]) {
        const { upstream, publisher } = await assemble(trial, { items, ending: 'never', lateStart: early });
        const onSubscribe = (probe: Probe<R>) => (early ? probe.cancel() : probe.request(1));
        const probe = await new Probe(trial, { onSubscribe }).subscribeTo(publisher);
        await trial.rest();
        if (probe.live) probe.cancel();
        await expectReleased(upstream, probe);
      }
    }),

    check('required_spec201_readAheadMustStayWithinItsBound', async (trial) => {
      if (maxReadAhead === Infinity) throw new Skip('Needs a finite maxReadAhead.');
      const { plan, upstream, publisher } = await assemble(trial, {
        items: count(2 * maxReadAhead + 100),
        ending: 'complete',
      });
      const probe = await new Probe<R>(trial).subscribeTo(publisher);
      for (const more of [0, 1, 1, 5, Math.max(1, maxReadAhead)]) {
        if (more > 0) probe.request(more);
        await trial.rest();
        const needed = inputNeeded(plan, probe.requested, upstream.error);
        const asked = Math.max(0, ...upstream.feeds.map((feed) => feed.requested));
        const reason = `${asked} were requested from upstream where ${needed} would serve the demand of ${probe.requested}`;
        trial.assert(asked <= needed + maxReadAhead, `${reason}, and maxReadAhead is ${maxReadAhead}`);
      }
    }),

    property('property_anyUpstreamAndScheduleMustMatchTheModel', ['huge']),
    property('property_anyUpstreamAndScheduleWithCancelsAndIllegalRequestsMustKeepTheRules', [
      'huge',
      'cancel',
      'illegal',
    ]),
  ];
}

export function operatorSuite<T, R>(operator: Operator<T, R>, options: OperatorOptions<T, R>): Suite {
  requireFunction(operator, 'the operator');
  checkOptions(options, OPTIONS.operator);
  requireCount(options.maxReadAhead ?? 0, 'maxReadAhead', 0);
  requireCount(options.maxRecursionDepth ?? 1, 'maxRecursionDepth', 1);
  return createSuite(options, operatorChecks(operator, options), '1.7');
}

/**
 * Feeds an operator awkward but lawful upstreams, checks the rules on both sides and compares it with an array model.
 *
 * @example
 * await verifyOperator((source) => Flowable.from(source).take(3), { model: (items) => items.slice(0, 3) });
 */
export async function verifyOperator<T = number, R = unknown>(
  operator: Operator<T, R>,
  options: OperatorOptions<T, R> = {},
): Promise<Report> {
  return runSuite(operatorSuite(operator, options));
}

/** The tests of {@link verifyOperator}, for a test runner. */
export function operatorTests<T = number, R = unknown>(
  operator: Operator<T, R>,
  options: OperatorOptions<T, R> = {},
): ConformanceTest[] {
  return operatorSuite(operator, options).tests;
}
