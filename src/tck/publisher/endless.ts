import { nextTask, now } from '../harness/clock.js';
import type { Probe } from '../harness/probe.js';
import { INT_MAX, LONG_MAX } from '../harness/schedule.js';
import { repeatedCheck, type Check } from '../harness/suite.js';
import { nonBinding, Trial, type CheckContext } from '../harness/trial.js';
import { Violation } from '../harness/verdicts.js';
import type { PublisherSubject } from './subject.js';

/** The one length that is read to its end. Longer streams are cancelled after as many items. */
const SHORT = 12;
/** The longest stream that other tests ask for, and so the last that every factory must be able to make. */
const USUAL = 1020;
const GROWTH = 4;
/** Up to here, work that grows with the length may be a buffer filling up. */
const LARGEST_BUFFER = 2 ** 17;
const FREE_MS = 2;
const SLOW_MS = 100;
const ATTEMPTS = 3;

/** Milliseconds up to the first item, and from there until the cancel has given the thread back. */
interface Cost {
  readonly start: number;
  readonly stop: number;
}

/** The verdict on a Publisher that would never stop. */
class Endless extends Violation {}

/**
 * Rule 3.17 on a stream that is endless in effect. A factory may build an array, and a faulty Publisher never returns,
 * so the length rises in steps: for as long as starting is free, stopping must not take longer and longer.
 */
export function endlessChecks<T>(subject: PublisherSubject<T>): Check[] {
  function measure(context: CheckContext, wanted: number): Promise<Cost> {
    const began = now();
    let first = 0;
    // A source that pushes overflows at the first unusual length. A cancel inside onNext would lose its error.
    const readsOn = wanted <= SHORT || wanted === USUAL * GROWTH;
    const onNext = (probe: Probe<T>) => {
      first ||= now();
      if (probe.items.length < SHORT) probe.request(LONG_MAX);
      else if (!readsOn && probe.live) probe.cancel();
    };
    return Trial.run(context, async (trial) => {
      const { length, subscribe } = await subject.stream(trial, wanted);
      const probe = await subscribe({ onNext });
      probe.request(1);
      await probe.expectItems(wanted > SHORT ? SHORT : length);
      trial.assert(probe.terminal !== 'onError', `demand above 2^63-1 was followed by ${probe.ending}`);
      if (wanted > SHORT && probe.live) probe.cancel();
      if (subject.completes && !probe.cancelled) await probe.expectEnd('onComplete', '1.5');
      await nextTask();
      const cost = { start: first - began, stop: now() - first };
      await trial.rest(0.4);
      return cost;
    });
  }

  /** Fails if stopping costs far more than on a shorter stream, time after time: a busy machine can hold up any call. */
  async function expectStopsInTime(context: CheckContext, length: number, { stop }: Cost): Promise<void> {
    for (let attempt = 1; length > LARGEST_BUFFER && stop > SLOW_MS; attempt++) {
      const shorter = await measure(context, Math.ceil(length / GROWTH));
      if (stop < (shorter.stop * GROWTH) / 2) return;
      if (attempt === ATTEMPTS) {
        const took = `${SHORT} items and a cancel took ${Math.round(stop)} ms on a stream of ${length}`;
        const cure = 'Bound what it reads at a time, or set maxElements if its streams are never that long';
        throw new Endless(
          '3.17',
          `${took}, and far less on a shorter one, so an endless one would never stop. ${cure}`,
        );
      }
      ({ stop } = await measure(context, length));
    }
  }

  /** Tries a length, and tells whether the stream started fast enough to try a greater one. */
  async function tryLength(context: CheckContext, length: number, freeStart: number): Promise<boolean> {
    for (let attempt = 1; ; attempt++) {
      const cost = await measure(context, length);
      await expectStopsInTime(context, length, cost);
      if (cost.start <= Math.max(freeStart, cost.stop)) return true;
      if (attempt === ATTEMPTS || cost.start > freeStart + SLOW_MS) return false;
    }
  }

  return [
    repeatedCheck('required_spec317_mustNotSignalOnErrorWhenPendingAboveLongMaxValue', async (context) => {
      const freeStart = Math.max(FREE_MS, 2 * (await measure(context, SHORT)).start);
      const longest = Math.min(subject.max, INT_MAX);
      for (let wanted = USUAL, length = subject.nearest(SHORT); length < longest; wanted *= GROWTH) {
        length = Math.min(subject.nearest(wanted), longest);
        // Beyond the usual lengths a stream may fail for being too long, as when it overflows a buffer.
        const binding = length <= USUAL || context.settings.profile === 'jvm';
        try {
          if (!(await tryLength(binding ? context : nonBinding(context), length, freeStart))) return;
        } catch (error) {
          if (binding || error instanceof Endless || !(error instanceof Violation)) throw error;
          return;
        }
      }
    }),
  ];
}
