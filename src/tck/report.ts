export interface TestResult {
  /** The rule that was broken if the test failed, and otherwise the rule that the test is about. */
  readonly rule: string;
  readonly name: string;
  readonly status: 'passed' | 'failed' | 'skipped';
  /** Why the test failed, with a timeline, or why it was skipped. */
  readonly message?: string;
}

export interface Report {
  /** Whether no test failed. */
  readonly ok: boolean;
  /** Pass it as `seed` to try the same schedules again. */
  readonly seed: number;
  readonly results: readonly TestResult[];
}

const STATUSES = ['passed', 'failed', 'skipped'] as const;

export function toReport(results: readonly TestResult[], seed: number): Report {
  return { ok: results.every(({ status }) => status !== 'failed'), seed, results };
}

const byRule = (a: TestResult, b: TestResult) => a.rule.localeCompare(b.rule, 'en', { numeric: true });

/**
 * Lays a report out as text: a table by rule, the reasons for skips and failures, and the totals.
 *
 * @example
 * console.log(formatReport(await verifyPublisher({ createPublisher: (n) => Flowable.range(0, n) })));
 */
export function formatReport({ results, seed }: Report): string {
  const sorted = [...results].sort(byRule);
  const row = (rule: string, status: string, name: string) => `${rule.padEnd(6)}${status.padEnd(9)}${name}`;
  const table = sorted.map(({ rule, status, name, message }) =>
    status === 'skipped'
      ? `${row(rule, status, name)}\n${row('', '', `  ${message}`)}`
      : row(rule, status === 'failed' ? 'FAILED' : status, name),
  );
  const failures = sorted
    .filter(({ status }) => status === 'failed')
    .map(({ name, message = '' }) => `${name}\n${message.replace(/^/gm, '  ')}`);
  const totals = STATUSES.map((wanted) => `${results.filter(({ status }) => status === wanted).length} ${wanted}`);
  return [
    [row('Rule', 'Result', 'Test'), ...table].join('\n'),
    ...failures,
    `${totals.join(', ')} (seed ${seed})`,
  ].join('\n\n');
}
