import { formatReport, type Report } from 'millrace/tck';
import { expect } from 'vitest';

/** Options that make a verification repeatable and free of sleeps. */
export const quick = { seed: 1, settle: () => new Promise((resolve) => setImmediate(resolve)) };

export const failures = (report: Report) => report.results.filter(({ status }) => status === 'failed');

export const brokenRules = (report: Report) => [...new Set(failures(report).map(({ rule }) => rule))];

export const skipped = (report: Report) =>
  report.results.filter(({ status }) => status === 'skipped').map(({ name }) => name);

export const resultOf = (report: Report, part: string) => report.results.find(({ name }) => name.includes(part))!;

export const expectOk = (report: Report) => expect(report.ok, formatReport(report)).toBe(true);
