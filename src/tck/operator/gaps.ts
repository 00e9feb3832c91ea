import fc from 'fast-check';
import { nonBinding, Trial, type CheckContext } from '../harness/trial.js';
import { Violation } from '../harness/verdicts.js';
import { SAMPLE, TAKE_ALL, type OperatorSubject } from './subject.js';

/** For an operator that only reads the clock. */
const USUAL_DURATIONS = [10, 100, 1000, 10_000];
const MOST_DURATIONS = 3;
/** A gap far longer than the shortest delay could take a ticking timer for ever. */
const WIDEST_RATIO = 1000;

/** The first few delays that the operator schedules on a plain run. */
async function observeDelays<T, R>(subject: OperatorSubject<T, R>, context: CheckContext): Promise<number[]> {
  let delays: Iterable<number> = [];
  try {
    await Trial.run(nonBinding(context), (trial) => {
      delays = subject.time(trial)!.delays;
      return subject.play(trial, { items: SAMPLE, ending: 'complete', late: true }, TAKE_ALL);
    });
  } catch (error) {
    if (!(error instanceof Violation)) throw error; // Other tests report it.
  }
  const first = [...delays].filter((delay) => delay > 0).slice(0, MOST_DURATIONS);
  return first.filter((delay) => delay <= WIDEST_RATIO * Math.min(...first));
}

/** Gaps in time that fall well before, just before, on and after the operator's durations. They shrink towards 0. */
export async function gapsFor<T, R>(
  subject: OperatorSubject<T, R>,
  context: CheckContext,
): Promise<fc.Arbitrary<number>> {
  const known = subject.options.durations ?? (await observeDelays(subject, context));
  const around = (ms: number) => [ms, 2 * ms, ...[ms / 4, ms / 2, ms - 1, ms + 1, 2.5 * ms].map(Math.ceil)];
  const all = new Set([0, 1, ...(known.length > 0 ? known : USUAL_DURATIONS).flatMap(around)]);
  const gaps = [...all].sort((a, b) => a - b);
  return fc.nat(gaps.length - 1).map((at) => gaps[at]);
}
