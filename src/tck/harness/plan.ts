import fc from 'fast-check';
import { show } from './values.js';

/** How an upstream behaves. Every plan keeps the rules. */
export interface UpstreamPlan<T> {
  readonly items: readonly T[];
  readonly ending: 'complete' | 'error' | 'never';
  /** Signals one at a time in later tasks, rather than inside `request`. */
  readonly late?: boolean;
  /** Calls `onSubscribe` in a later task. */
  readonly lateStart?: boolean;
  /** Notices its end only when asked for more. */
  readonly lazyEnd?: boolean;
  /** How many signals are still on their way when it is cancelled (rules 2.8 and 3.12). */
  readonly afterCancel?: number;
  /** The virtual time since subscription at which each item, and then the ending, is ready. */
  readonly times?: readonly number[];
  /** Holds back the signal that would follow this many items. */
  readonly holds?: (sent: number) => boolean;
}

type Endings = readonly UpstreamPlan<number>['ending'][];

const signalTraits = (endings: Endings) => ({
  ending: fc.constantFrom(...endings),
  late: fc.boolean(),
  lateStart: fc.boolean(),
  lazyEnd: fc.boolean(),
  afterCancel: fc.nat(3),
});

/** Generates upstreams of small numbers, with repeats and unusual but legal timing. */
export const plans = (endings: Endings): fc.Arbitrary<UpstreamPlan<number>> =>
  fc.record({ items: fc.array(fc.nat(9), { maxLength: 12 }), ...signalTraits(endings) });

/** Like `plans`, with a gap in time before each signal. An item and its gap shrink away together. */
export function timedPlans(endings: Endings, gaps: fc.Arbitrary<number>): fc.Arbitrary<UpstreamPlan<number>> {
  const signals = fc.array(fc.tuple(fc.nat(9), gaps), { maxLength: 12 });
  return fc.tuple(signals, gaps, fc.record(signalTraits(endings))).map(([pairs, last, traits]) => {
    let time = 0;
    const times = [...pairs.map(([, gap]) => gap), last].map((gap) => (time += gap));
    return { ...traits, items: pairs.map(([item]) => item), times };
  });
}

export const mapPlan = <T>(plan: UpstreamPlan<number>, element: (n: number) => T): UpstreamPlan<T> => ({
  ...plan,
  items: plan.items.map(element),
});

export function describePlan(plan: UpstreamPlan<unknown>): string {
  const { items, ending, times, late, lateStart, lazyEnd, afterCancel } = plan;
  const traits = [
    `${show(items)}, then ${ending === 'never' ? 'silence' : ending}`,
    times && `ready at ${times.join(', ')} ms`,
    lateStart && 'calls onSubscribe late',
    late && 'signals late',
    lazyEnd && 'ends only when asked for more',
    afterCancel && `sends up to ${afterCancel} more after cancel`,
  ];
  return `Upstream: ${traits.filter(Boolean).join('; ')}`;
}
