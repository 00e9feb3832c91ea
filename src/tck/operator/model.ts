import type { UpstreamPlan } from '../harness/plan.js';
import type { Probe } from '../harness/probe.js';
import type { Trial } from '../harness/trial.js';
import type { Upstream } from '../harness/upstream.js';
import { carries, count, isErrorOf, same, show } from '../harness/values.js';
import { elementFactory } from '../options.js';
import type { OperatorOptions } from './options.js';

/** What the array model expects of one run. */
export interface Expectation<R> {
  /** Absent where there is no model, or it threw. */
  readonly items?: readonly R[];
  /** Whether all of the items must come, rather than just the first of them. */
  readonly whole: boolean;
  readonly ending: 'onComplete' | "the upstream's error" | 'an error';
  /** What the model threw, which may be a slip in the model itself. */
  readonly thrown?: unknown;
}

export function predict<T, R>(options: OperatorOptions<T, R>, plan: UpstreamPlan<T>, error: Error): Expectation<R> {
  const { model, errorModel, drainsBeforeError = false } = options;
  const fails = plan.ending === 'error';
  const recovers = fails && errorModel !== undefined;
  let items: readonly R[] | undefined;
  try {
    items = recovers ? errorModel([...plan.items], error) : model?.([...plan.items]);
  } catch (thrown) {
    return { whole: false, ending: 'an error', thrown };
  }
  if ((recovers || model) && !Array.isArray(items)) {
    throw new TypeError(`millrace/tck: ${recovers ? 'errorModel' : 'model'} must return an array, not ${show(items)}`);
  }
  return fails && !recovers
    ? { items, whole: drainsBeforeError, ending: "the upstream's error" }
    : { items, whole: true, ending: 'onComplete' };
}

/** Whether `part` is how `whole` starts or, if order is free, is drawn from it. */
export function isPartOf<R>(part: readonly R[], whole: readonly R[], ordered = true): boolean {
  if (ordered) return same(part, whole.slice(0, part.length));
  const left = [...whole];
  return part.every((item) => {
    const index = left.findIndex((candidate) => same(item, candidate));
    return index >= 0 && left.splice(index, 1);
  });
}

/** Whether the operator had all that it wanted before the upstream failed, as `take` may. */
function leftEarly<T, R>(
  options: OperatorOptions<T, R>,
  plan: UpstreamPlan<T>,
  upstream: Upstream<T>,
  got: R[],
): boolean {
  if (upstream.subscriptions.every((subscription) => subscription.cancelled || !subscription.terminal)) return true;
  // Behind a queue the error may have come already. Then the model shows whether more input could have mattered.
  const longer = { items: [...plan.items, ...count(12).map(elementFactory(options))], ending: 'complete' } as const;
  return got.length > 0 && same(predict(options, longer, upstream.error).items, got);
}

/** Whether the operator may have given up because the kit let time pass, which an array model cannot foresee. */
function ranOutOfTime<T, R>(trial: Trial, { timedModel }: OperatorOptions<T, R>, error: unknown): boolean {
  return trial.timeline.time > 0 && (timedModel !== undefined || /time(d|s)? ?out/i.test(show(error)));
}

/** Compares a subscription that is over with the model. */
export function compare<T, R>(
  trial: Trial,
  options: OperatorOptions<T, R>,
  { plan, upstream, expected }: { plan: UpstreamPlan<T>; upstream: Upstream<T>; expected: Expectation<R> },
  probe: Probe<R>,
): void {
  const { items, whole, ending, thrown } = expected;
  const differ = (rule: string, wanted: string = ending) => {
    const model = items ? `${show(items)} and ${wanted}` : wanted + (thrown ? ` (it threw ${show(thrown)})` : '');
    throw trial.flag(
      rule,
      `the model expects ${model}, but the operator gave ${show(probe.items)} and ${probe.ending}`,
    );
  };

  if (items && !isPartOf(probe.items, items, options.ordered)) differ('4.1');
  if (probe.cancelled) return;
  const lacksItems = !!items && probe.items.length < items.length;

  if (probe.terminal === 'onError') {
    if (ending === 'an error' || (probe.requestedIllegally && isErrorOf(RangeError, probe.error))) return;
    const passedOn = carries(probe.error, upstream.error);
    if (!passedOn && ranOutOfTime(trial, options, probe.error)) return;
    if (!passedOn && probe.requestedIllegally) differ('3.9', 'a RangeError');
    if (!passedOn || ending === 'onComplete') differ(plan.ending === 'error' ? '4.2' : '4.1');
    if (whole && lacksItems && !probe.requestedIllegally) differ('4.1');
  } else if (lacksItems) {
    differ(probe.requestedIllegally ? '3.9' : ending === 'onComplete' ? '4.1' : '4.2');
  } else if (
    ending === 'an error' ||
    (ending === "the upstream's error" && !leftEarly(options, plan, upstream, probe.items))
  ) {
    differ(plan.ending === 'error' ? '4.2' : '4.1');
  }
}
