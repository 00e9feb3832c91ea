import { Flowable } from 'millrace';
import { formatReport, operatorTests, type ConformanceTest, type Report } from 'millrace/tck';
import { expect } from 'vitest';

/** Options that make a verification repeatable and free of sleeps. */
export const quick = { seed: 1, settle: () => new Promise((resolve) => setImmediate(resolve)) };

export const failures = (report: Report) => report.results.filter(({ status }) => status === 'failed');

export const brokenRules = (report: Report) => [...new Set(failures(report).map(({ rule }) => rule))];

export const skipped = (report: Report) =>
  report.results.filter(({ status }) => status === 'skipped').map(({ name }) => name);

export const resultOf = (report: Report, part: string) => report.results.find(({ name }) => name.includes(part))!;

/** Runs the one test whose name has `part` in it. */
export const runOne = (tests: ConformanceTest[], part: string) =>
  tests.find(({ name }) => name.includes(part))!.result();

export const judge = (operator, part: string, options = {}) =>
  runOne(operatorTests(operator, { ...quick, ...options }), part);

export const statusOf = async (operator, part: string, options = {}) => (await judge(operator, part, options)).status;

export const piped = (apply) => (source) => apply(Flowable.from(source));

export const WITHOUT_COLLECTION = { required_spec313_mustHoldNoItemAfterCancel: 'A collection is slow.' };

export const expectOk = (report: Report) => expect(report.ok, formatReport(report)).toBe(true);
