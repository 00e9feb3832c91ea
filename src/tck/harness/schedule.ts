import fc from 'fast-check';
import type { Publisher } from '../../protocol/interfaces.js';
import type { Settings } from '../options.js';
import { Probe, type ProbeBehaviour } from './probe.js';
import type { Trial } from './trial.js';
import type { VirtualTime } from './virtual-time.js';

/** 2^63-1, as near as a number comes. */
export const LONG_MAX = 2 ** 63;
export const INT_MAX = 2 ** 31 - 1;

/** More items than the usual buffers and pages hold, so that one that is never refilled runs dry. */
export const LONG_STREAM = 300;

/** A number is a request for that amount. */
type Action = number | 'cancel';

/** `at` is 0 for `onSubscribe`, and k for the kth `onNext`. A `wait` that is a number is virtual time. */
type Step =
  | { readonly action: Action; readonly at?: undefined; readonly wait: 'none' | 'microtask' | 'task' | number }
  | { readonly action: Action; readonly at: number; readonly later: boolean };

export type Schedule = readonly Step[];

/** What a schedule may do beside small requests. */
export type Hazard = 'huge' | 'cancel' | 'illegal';

function actions(hazards: readonly Hazard[], { strict }: Settings): fc.Arbitrary<Action> {
  const choices: Record<Hazard, Action[]> = {
    huge: [INT_MAX, 2 ** 31, 2 ** 32, Number.MAX_SAFE_INTEGER, LONG_MAX, ...(strict ? [Infinity] : [])],
    cancel: ['cancel'],
    illegal: [0, -1, -(2 ** 32), -Infinity, ...(strict ? [NaN, 0.5, 1.5] : [])],
  };
  return fc.oneof(
    { withCrossShrink: true },
    { weight: 4, arbitrary: fc.integer({ min: 1, max: 4 }) },
    ...hazards.map((hazard) => ({ weight: 1, arbitrary: fc.constantFrom(...choices[hazard]) })),
  );
}

export function schedules(
  hazards: readonly Hazard[],
  settings: Settings,
  gaps?: fc.Arbitrary<number>,
): fc.Arbitrary<Schedule> {
  const action = actions(hazards, settings);
  const step: fc.Arbitrary<Step> = fc.oneof(
    { withCrossShrink: true },
    fc.record({ action, wait: fc.constantFrom('none', 'microtask', 'task') }),
    fc.record({ action, at: fc.constant(0), later: fc.boolean() }),
    fc.record({ action, at: fc.integer({ min: 1, max: 4 }), later: fc.boolean() }),
    ...(gaps ? [{ weight: 2, arbitrary: fc.record({ action, wait: gaps }) }] : []),
  );
  return fc.array(step, { maxLength: 8 });
}

function describeStep(step: Step): string {
  const call = step.action === 'cancel' ? 'cancel()' : `request(${step.action})`;
  if (step.at !== undefined) {
    return `${call} ${step.later ? 'soon after' : 'inside'} ${step.at === 0 ? 'onSubscribe' : `onNext ${step.at}`}`;
  }
  if (step.wait === 'none' || step.wait === 0) return call;
  return `${call} ${typeof step.wait === 'number' ? `${step.wait} ms` : `a ${step.wait}`} later`;
}

export const describeSchedule = (schedule: Schedule): string =>
  `Schedule: ${['subscribe', ...schedule.map(describeStep), 'request any rest'].join('; ')}`;

/**
 * Subscribes and plays a schedule. Then waits, without asking for more, until the subscription is over or
 * as many of `owed` items have come as were requested: a further request would hide demand that was lost.
 */
export async function playSchedule<T>(
  trial: Trial,
  publisher: Publisher<T>,
  schedule: Schedule,
  owed: number,
  bounds: ProbeBehaviour<T>,
  time?: VirtualTime,
): Promise<Probe<T>> {
  const postponed: Action[] = [];
  const perform = (action: Action) => (action === 'cancel' ? probe.cancel() : probe.request(action));
  const react = (at: number) => {
    for (const step of schedule) {
      if (step.at !== at) continue;
      if (step.later) postponed.push(step.action);
      else perform(step.action);
    }
  };
  const probe: Probe<T> = new Probe(trial, {
    ...bounds,
    onSubscribe: () => react(0),
    onNext: () => react(probe.items.length),
  });
  trial.onStep(() => postponed.splice(0).forEach(perform));
  await probe.subscribeTo(publisher);

  for (const step of schedule) {
    if (step.at !== undefined) continue;
    if (typeof step.wait === 'number') await time?.pass(step.wait);
    else if (step.wait !== 'none') await (step.wait === 'task' ? trial.step() : undefined);
    perform(step.action);
  }

  const due = () => Math.min(probe.requested, owed);
  await trial.until(
    () => postponed.length === 0 && (!probe.live || probe.requestedIllegally || probe.items.length >= due()),
    () => `${probe.requested} requested and ${due()} due, but only ${probe.items.length} came`,
    () => demandRule(probe),
  );
  return probe;
}

/** The rule most likely at fault when demand goes unserved. Shrinking strips the features that play no part. */
export const demandRule = <T>(probe: Probe<T>): string =>
  probe.requested >= INT_MAX ? '3.17' : probe.requestedInsideSignal ? '3.2' : '3.8';

/** Asks for `rest` more items, and waits for the subscription to be over. */
export async function finishSchedule<T>(trial: Trial, probe: Probe<T>, rest: number, rule: string): Promise<void> {
  if (probe.live && !probe.requestedIllegally) probe.request(rest);
  await trial.until(
    () => !probe.live,
    () =>
      probe.requestedIllegally
        ? 'an illegal request was not answered with onError'
        : `the stream never ended, though ${probe.requested} were requested and only ${probe.items.length} came`,
    () => (probe.requestedIllegally ? '3.9' : rule),
  );
  await trial.rest(0.4); // Brief, as there are many schedules, and the probe goes on checking afterwards.
}
