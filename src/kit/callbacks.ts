import { isPromiseLike } from '../protocol/promises.js';
import type { Run } from '../run/run.js';
import { failure, reportLost } from './ending.js';

// What becomes of a promise from a callback that the stream does not wait for.

export const CURES = {
  predicate: 'Await the answer in mapAsync first, and test its result here.',
  'key function': 'Await the key in mapAsync first, and pick it here.',
  'weigh function': 'Await the weight in mapAsync first, and pick it here.',
  'backoff function': 'Return the wait itself, or use retryWhen.',
  comparator: 'Await what it needs in mapAsync first, and compare that here.',
  mapper: 'Await it in mapAsync first, with undefined in place of null, and drop those here.',
  function: 'Use mapAsync, whose option rejects takes the failures.',
};

export type Role = keyof typeof CURES;

/** Returns a callback's answer, which is needed now. A promise would pass for true, or for a key of its own. */
export function immediate<V>(operator: string, role: Role, answer: V, options?: ErrorOptions): V {
  if (typeof answer !== 'object' || !isPromiseLike(answer)) return answer;
  answer.then(undefined, (error) => reportLost(failure(error)));
  throw new TypeError(`${operator}: the ${role} returned a promise, but must answer at once. ${CURES[role]}`, options);
}

/** A callback whose answers are checked by `immediate`. */
export function synchronous<A, B, R>(operator: string, role: Role, fn: (a: A, b: B) => R): (a: A, b: B) => R {
  return (a, b) => immediate(operator, role, fn(a, b));
}

/** A stage that calls side effects. */
export interface Caller {
  readonly run: Run;
  /** Whether it has ended, and has not been cancelled. */
  readonly completed: boolean;
  error(error: unknown): void;
}

/** Takes a side effect's result. A rejection fails the stage, or the run if the stage has done its part by then. */
export function watchResult(caller: Caller, result: unknown): void {
  if (typeof result === 'object' && isPromiseLike(result)) failOnRejection(caller, result);
}

function failOnRejection(caller: Caller, result: PromiseLike<unknown>): void {
  const { run } = caller;
  const fail = (error: unknown): void => void ((caller.completed && run.lifetime.fail(error)) || caller.error(error));
  Promise.resolve(result).catch((error: unknown) => run.wake(fail, error));
}
