import type { UpstreamPlan } from '../harness/plan.js';
import { Probe } from '../harness/probe.js';
import { LONG_MAX } from '../harness/schedule.js';
import { check, type Check } from '../harness/suite.js';
import type { Trial } from '../harness/trial.js';
import { count } from '../harness/values.js';
import { Skip } from '../harness/verdicts.js';
import { isPartOf, predict } from './model.js';
import type { OperatorSubject } from './subject.js';

/** An upstream of so many items stands for an endless one. It then falls silent, so that a faulty operator returns. */
const ENDLESS = 100_000;
/** The length of a cheap first try, which most operators pass. */
const SHORT_TRY = 2000;
/** How many items the subscriber of an endless stream takes before it cancels. */
const WANTED = 12;

/** How much an operator reads before it is needed. */
export function readAheadChecks<T, R>(subject: OperatorSubject<T, R>): Check[] {
  const { options } = subject;
  const { model, maxReadAhead } = options;

  /** The least input from which the model gives the first `demand` items of its whole output. */
  function inputNeeded(plan: UpstreamPlan<T>, demand: number, error: Error): number {
    if (!model) return demand;
    const output = (length: number) =>
      predict(options, { ...plan, items: plan.items.slice(0, length) }, error).items ?? [];
    const wanted = output(Infinity).slice(0, demand);
    if (wanted.length < demand) return Infinity;
    return count(plan.items.length).find((length) => isPartOf(wanted, output(length), options.ordered)) ?? Infinity;
  }

  /**
   * Whether the operator reads the whole upstream, and hands on a backlog afterwards. One that folds or drops items
   * also reads it all, but has little to show for it.
   */
  async function hoards(trial: Trial, length: number, greedy: boolean): Promise<boolean> {
    const items = count(length).map((n) => n % 10);
    const { upstream, publisher } = await subject.assemble(trial, { items, ending: 'never' });
    const drained = () => upstream.subscriptions.some(({ sent }) => sent === length);
    const onNext = (probe: Probe<R>) => {
      if (drained() || !probe.live) return;
      if (probe.items.length < WANTED) probe.request(LONG_MAX);
      else probe.cancel();
    };
    const probe = new Probe<R>(trial, greedy ? { onSubscribe: (probe) => probe.request(1), onNext } : {});
    await probe.subscribeTo(publisher);
    await (greedy ? trial.happens(() => drained() || probe.over) : trial.rest());

    // Without a model it may drop items from a full buffer, so only a backlog of most of them is proof.
    const backlog = probe.items.length + (model ? 100 : 0.7 * length);
    const suspect = drained() && probe.live;
    // One that has overflowed is read to its error, which a cancel would leave with nowhere to go.
    const gaveUp = upstream.subscriptions.some(({ cancelled }) => cancelled);
    if (suspect || (gaveUp && probe.live)) {
      probe.request(gaveUp ? length : Math.ceil(backlog));
      await trial.happens(() => probe.over || (!gaveUp && probe.items.length >= backlog));
    }
    if (probe.live) probe.cancel();
    return suspect && !gaveUp && probe.items.length >= backlog;
  }

  const mustNotHoard = (name: string, greedy: boolean, fault: string) =>
    check(name, async (trial) => {
      if (maxReadAhead === Infinity) throw new Skip('maxReadAhead is Infinity.');
      const length = Math.max(ENDLESS, 2 * (maxReadAhead ?? 0));
      if (!(await hoards(trial, SHORT_TRY, greedy)) || !(await hoards(trial, length, greedy))) return;
      const cure = 'Bound what it requests, or set maxReadAhead if it holds that many on purpose';
      trial.flag(trial.rule, `the operator read and held ${length} items ${fault}. ${cure}`);
    });

  return [
    check('required_spec201_readAheadMustStayWithinItsBound', async (trial) => {
      if (maxReadAhead === undefined || maxReadAhead === Infinity) throw new Skip('Needs a finite maxReadAhead.');
      const items = count(2 * maxReadAhead + 100);
      const { plan, upstream, publisher } = await subject.assemble(trial, { items, ending: 'complete' });
      const probe = await new Probe<R>(trial).subscribeTo(publisher);
      for (const more of [0, 1, 1, 5, Math.max(1, maxReadAhead)]) {
        if (more > 0) probe.request(more);
        await trial.rest();
        const needed = inputNeeded(plan, probe.requested, upstream.error);
        const asked = Math.max(0, ...upstream.subscriptions.map((subscription) => subscription.requested));
        const reason = `${asked} were requested from upstream where ${needed} would serve the demand of ${probe.requested}`;
        trial.assert(asked <= needed + maxReadAhead, `${reason}, and maxReadAhead is ${maxReadAhead}`);
      }
    }),
    mustNotHoard('required_spec201_readAheadMustBeBounded', false, 'that nobody had asked for'),
    mustNotHoard(
      'required_spec317_mustEndAnEndlessStreamUnderUnboundedDemand',
      true,
      `before it gave the ${WANTED} after which its subscriber cancels, so an endless stream would never end`,
    ),
  ];
}
