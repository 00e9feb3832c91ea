import { nextTask } from '../harness/clock.js';
import { createSuite, runSuite, type ConformanceTest, type Suite } from '../harness/suite.js';
import { checkOptions, OPTIONS } from '../option-names.js';
import { requireCount, requireFunction } from '../options.js';
import type { Report } from '../report.js';
import type { Operator, OperatorOptions, TimedOperator } from './options.js';
import { readAheadChecks } from './read-ahead.js';
import { referenceChecks } from './references.js';
import { scenarioChecks } from './scenarios.js';
import { scheduleChecks } from './schedules.js';
import { sharingChecks } from './sharing.js';
import { OperatorSubject } from './subject.js';
import { timingChecks } from './timing.js';

const GROUPS = [scenarioChecks, readAheadChecks, sharingChecks, referenceChecks, scheduleChecks, timingChecks];

function checkTimeOptions<T, R>({ virtualTime, timedModel, durations }: OperatorOptions<T, R>): void {
  if (!virtualTime && (timedModel || durations)) {
    throw new TypeError(`millrace/tck: ${timedModel ? 'timedModel' : 'durations'} needs virtualTime: true`);
  }
  if (durations && !(Array.isArray(durations) && durations.every((ms) => Number.isFinite(ms) && ms > 0))) {
    throw new RangeError('millrace/tck: durations must be an array of milliseconds above 0');
  }
}

export function operatorSuite<T, R>(operator: TimedOperator<T, R>, options: OperatorOptions<T, R>): Suite {
  requireFunction(operator, 'the operator');
  checkOptions(options, OPTIONS.operator);
  checkTimeOptions(options);
  requireCount(options.maxReadAhead ?? 0, 'maxReadAhead', 0);
  requireCount(options.maxRecursionDepth ?? 1, 'maxRecursionDepth', 1);
  const subject = new OperatorSubject(operator, options);
  const checks = GROUPS.flatMap((group) => group(subject));
  // Virtual time needs no sleep, but must not move while promises are still settling.
  const settle = async () => {
    await options.settle?.();
    await nextTask();
  };
  return createSuite(options.virtualTime ? { ...options, settle } : options, checks, '1.7');
}

/**
 * Verifies an operator that goes by the clock, with a scheduler that the kit drives.
 *
 * @example
 * await verifyOperator((source, { scheduler }) => Flowable.from(source).delay(100, { scheduler }), {
 *   virtualTime: true,
 *   timedModel: (items) => items.map(({ value, time }) => ({ value, time: time + 100 })),
 * });
 */
export function verifyOperator<T = number, R = unknown>(
  operator: TimedOperator<T, R>,
  options: OperatorOptions<T, R> & { virtualTime: true },
): Promise<Report>;
/**
 * Feeds an operator awkward but lawful upstreams, checks the rules on both sides and compares it with an array model.
 *
 * @example
 * await verifyOperator((source) => Flowable.from(source).take(3), { model: (items) => items.slice(0, 3) });
 */
export function verifyOperator<T = number, R = unknown>(
  operator: Operator<T, R>,
  options?: OperatorOptions<T, R>,
): Promise<Report>;
export async function verifyOperator<T, R>(
  operator: TimedOperator<T, R>,
  options: OperatorOptions<T, R> = {},
): Promise<Report> {
  return runSuite(operatorSuite(operator, options));
}

/** The tests of {@link verifyOperator} in virtual time, for a test runner. */
export function operatorTests<T = number, R = unknown>(
  operator: TimedOperator<T, R>,
  options: OperatorOptions<T, R> & { virtualTime: true },
): ConformanceTest[];
/** The tests of {@link verifyOperator}, for a test runner. */
export function operatorTests<T = number, R = unknown>(
  operator: Operator<T, R>,
  options?: OperatorOptions<T, R>,
): ConformanceTest[];
export function operatorTests<T, R>(
  operator: TimedOperator<T, R>,
  options: OperatorOptions<T, R> = {},
): ConformanceTest[] {
  return operatorSuite(operator, options).tests;
}
