import type { Probe } from '../harness/probe.js';
import type { Trial } from '../harness/trial.js';
import { carries, isObject, show } from '../harness/values.js';
import { isPartOf } from './model.js';
import type { OperatorOptions, TimedItem, TimedOutput } from './options.js';
import type { Assembly } from './subject.js';

/** Fractions of a millisecond add up differently in a model and in an operator. */
const rounded = (time: number): number => Number(time.toFixed(6));

const normalized = <R>(items: readonly TimedItem<R>[]): TimedItem<R>[] =>
  items.map(({ value, time }) => ({ value, time: rounded(time) }));

function describe<R>({ items, end }: TimedOutput<R>, ending: string): string {
  const list = items.map(({ value, time }) => `${show(value)} at ${time} ms`).join(', ');
  return `[${list}] and ${ending}${end === undefined ? '' : ` at ${end} ms`}`;
}

function predict<T, R>(
  options: OperatorOptions<T, R>,
  items: TimedItem<T>[],
  end: number,
  start: number,
): TimedOutput<R> {
  const result = options.timedModel!(items, end, start);
  const output = (Array.isArray(result) ? { items: result } : result) as TimedOutput<R>;
  const isTimed = (item: unknown) => isObject(item) && 'value' in item && Number.isFinite(item.time);
  if (Array.isArray(output?.items) && output.items.every(isTimed))
    return { ...output, items: normalized(output.items) };
  throw new TypeError(
    `millrace/tck: timedModel must return an array of { value, time }, or { items, end }, not ${show(result)}`,
  );
}

export function compareTimes<T, R>(
  trial: Trial,
  options: OperatorOptions<T, R>,
  { plan, upstream, start }: Assembly<T, R> & { start: number },
  probe: Probe<R>,
  got: { items: TimedItem<R>[]; end: number },
): void {
  const times = plan.times!;
  const inputEnd = times[plan.items.length];
  const input = plan.items.map((value, at) => ({ value, time: times[at] }));
  const expected = predict(options, input, inputEnd, start);
  const items = normalized(got.items);

  // The model describes an upstream that completes. An error may cut off what was not due before it.
  const passedOn = carries(probe.error, upstream.error);
  const endedFirst = upstream.subscriptions.every((subscription) => subscription.cancelled || !subscription.terminal);
  const cut = plan.ending === 'error' && (passedOn || !endedFirst);
  const due = expected.items.filter(({ time }) => !cut || options.drainsBeforeError || time < inputEnd);
  const [ending, endsRight] = cut
    ? ["the upstream's error", passedOn]
    : expected.fails
      ? ['an error', probe.terminal === 'onError']
      : ['onComplete', probe.terminal === 'onComplete'];
  const end = cut ? undefined : expected.end;
  const endsInTime = end === undefined || rounded(end) === rounded(got.end);

  const matches = isPartOf(items, expected.items, options.ordered) && items.length >= due.length;
  if (matches && (probe.cancelled || (endsRight && endsInTime))) return;
  const wanted = describe({ items: due, end }, ending);
  throw trial.flag('4.1', `the timed model expects ${wanted}, but the operator gave ${describe(got, probe.ending)}`);
}
