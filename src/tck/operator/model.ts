import type { Probe } from '../harness/probe.js';
import type { Trial } from '../harness/trial.js';
import type { Plan, Upstream } from '../harness/upstream.js';
import { carries, isErrorOf, same, show } from '../harness/values.js';
import type { OperatorOptions } from './options.js';

/** What the array model expects of one run. */
export interface Expectation<R> {
  /** Absent where there is no model, or it threw. */
  readonly items?: readonly R[];
  /** Whether all of the items must come, rather than just the first of them. */
  readonly whole: boolean;
  readonly ending: 'complete' | 'upstream error' | 'any error' | 'open';
}

export function predict<T, R>(options: OperatorOptions<T, R>, plan: Plan<T>, error: Error): Expectation<R> {
  const { model, errorModel, drainsBeforeError = false } = options;
  const fails = plan.ending === 'error';
  try {
    if (fails && errorModel) return { items: errorModel([...plan.items], error), whole: true, ending: 'complete' };
    const items = model?.([...plan.items]);
    if (!items) return { whole: false, ending: 'open' };
    return { items, whole: !fails || drainsBeforeError, ending: fails ? 'upstream error' : 'complete' };
  } catch {
    return { whole: false, ending: 'any error' };
  }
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
function leftEarly<T, R>(options: OperatorOptions<T, R>, plan: Plan<T>, upstream: Upstream<T>, got: R[]): boolean {
  if (upstream.feeds.every((feed) => feed.cancelled || !feed.terminal)) return true;
  // Behind a queue the error may have come already. Then the model shows whether more input could have mattered.
  const longer = { items: [...plan.items, ...elements(options, count(12))], ending: 'complete' } as const;
  return got.length > 0 && same(predict(options, longer, upstream.error).items, got);
}

export const count = (length: number): number[] => Array.from({ length }, (_, index) => index);

export const elements = <T>({ createElement }: { createElement?: (n: number) => T }, numbers: readonly number[]): T[] =>
  numbers.map((n) => (createElement ? createElement(n) : (n as T)));

/** Compares a subscription that is over with the model. */
export function compare<T, R>(
  trial: Trial,
  options: OperatorOptions<T, R>,
  { plan, upstream, expected }: { plan: Plan<T>; upstream: Upstream<T>; expected: Expectation<R> },
  probe: Probe<R>,
): void {
  const { items, whole, ending } = expected;
  const differ = (rule: string, wanted: string) => {
    const model = items ? `${show(items)} and ${wanted}` : wanted;
    throw trial.flag(
      rule,
      `the model expects ${model}, but the operator gave ${show(probe.items)} and ${probe.ending}`,
    );
  };
  const wanted = {
    complete: 'onComplete',
    'upstream error': "the upstream's error",
    'any error': 'onError',
    open: 'no error of its own',
  }[ending];

  if (items && !isPartOf(probe.items, items, options.ordered)) differ('4.1', wanted);
  if (probe.cancelled) return;
  const lacksItems = !!items && probe.items.length < items.length;

  if (probe.terminal === 'onError') {
    if (ending === 'any error' || (probe.requestedIllegally && isErrorOf(RangeError, probe.error))) return;
    const passedOn = carries(probe.error, upstream.error);
    if (!passedOn && probe.requestedIllegally) differ('3.9', 'a RangeError');
    if (!passedOn || ending === 'complete') differ(plan.ending === 'error' ? '4.2' : '4.1', wanted);
    if (whole && lacksItems && !probe.requestedIllegally) differ('4.1', wanted);
  } else if (lacksItems) {
    differ(probe.requestedIllegally ? '3.9' : ending === 'complete' ? '4.1' : '4.2', wanted);
  } else if (
    ending === 'any error' ||
    (ending === 'upstream error' && !leftEarly(options, plan, upstream, probe.items))
  ) {
    differ(plan.ending === 'error' ? '4.2' : '4.1', wanted);
  }
}
