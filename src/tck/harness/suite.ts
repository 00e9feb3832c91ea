import { toSettings, type CommonOptions } from '../options.js';
import { toReport, type Report, type TestResult } from '../report.js';
import { createClock } from './clock.js';
import { Trial, type CheckContext } from './trial.js';
import { hasMethods } from './values.js';
import { Skip, Violation } from './verdicts.js';

/** One test, ready for any test runner. */
export interface ConformanceTest {
  readonly name: string;
  readonly rule: string;
  /** Runs the test and rejects if it fails. Given a runner's test context, it reports a skip there. */
  readonly run: (...context: unknown[]) => Promise<void>;
  /** Runs the test and gives its result. */
  readonly result: () => Promise<TestResult>;
}

export interface Check {
  readonly name: string;
  readonly rule: string;
  /** Whether the subject is free not to pass. */
  readonly optional: boolean;
  readonly body: (context: CheckContext) => Promise<unknown>;
}

export interface Suite {
  readonly seed: number;
  readonly tests: ConformanceTest[];
}

/** The rules that only permit something, and so stay optional even with `strict`. */
const PERMISSIVE_RULES = ['1.11', '3.14'];

/** `spec309` in a name stands for rule 3.9. */
function ruleIn(name: string): string {
  const [, section, number] = /spec(\d)(\d\d)/.exec(name)!;
  return `${section}.${Number(number)}`;
}

/** A test that runs its own trials. */
export function repeatedCheck(name: string, body: Check['body'], rule = ruleIn(name)): Check {
  return { name, rule, optional: name.startsWith('optional_'), body };
}

export function check(name: string, body: (trial: Trial) => unknown, rule?: string): Check {
  return repeatedCheck(name, (context) => Trial.run(context, body), rule);
}

/** Probes go on checking after their test has ended. This last test reports what they have found since. */
const lateCheck = (late: Violation[], rule: string): Check =>
  check(
    'required_mustBreakNoRuleAfterATestHasEnded',
    async (trial) => {
      await trial.rest(4);
      if (late.length > 0) throw late[0];
    },
    rule,
  );

function validateSkips(skip: Readonly<Record<string, unknown>>, checks: readonly Check[]): void {
  for (const [name, reason] of Object.entries(skip)) {
    if (!checks.some((known) => known.name === name)) {
      throw new RangeError(`millrace/tck: skip names "${name}", which is not a test of this verification`);
    }
    if (typeof reason !== 'string' || reason === '')
      throw new TypeError(`millrace/tck: skip needs a reason for ${name}`);
  }
}

async function judge({ name, rule, body }: Check, context: CheckContext): Promise<TestResult> {
  const { skip } = context.settings;
  if (name in skip) return { rule, name, status: 'skipped', message: skip[name] };
  try {
    await body(context);
    return { rule, name, status: 'passed' };
  } catch (error) {
    if (error instanceof Skip) return { rule, name, status: 'skipped', message: error.message };
    if (!(error instanceof Violation)) throw error;
    return context.binding
      ? { rule: error.rule, name, status: 'failed', message: error.message }
      : { rule, name, status: 'skipped', message: `Optional, and not met: ${error.reason}` };
  }
}

function toTest({ name, rule }: Check, result: () => Promise<TestResult>): ConformanceTest {
  // A rest parameter, because Jest takes a declared one for a `done` callback.
  async function run(...context: unknown[]): Promise<void> {
    const { status, message } = await result();
    if (status === 'failed') throw new Error(message);
    if (status === 'skipped' && hasMethods(context[0], 'skip'))
      (context[0] as { skip(why?: string): void }).skip(message);
  }
  return { name, rule, result, run };
}

/** `lateRule` is where the closing test, for violations that came late, is filed when it passes. */
export function createSuite(options: CommonOptions, checks: readonly Check[], lateRule: string): Suite {
  const settings = toSettings(options);
  const clock = createClock(settings);
  const late: Violation[] = [];
  const all = [...checks, lateCheck(late, lateRule)];
  validateSkips(settings.skip, all);
  const tests = all.map((each) => {
    const { name, rule, optional } = each;
    const binding = !optional || (settings.strict && !PERMISSIVE_RULES.includes(rule));
    const onLateViolation = (violation: Violation) => {
      if (binding) late.push(new Violation(violation.rule, `${violation.reason} (after ${name})`, violation.details));
    };
    return toTest(each, () => judge(each, { settings, clock, rule, binding, onLateViolation }));
  });
  return { seed: settings.seed, tests };
}

export async function runSuite({ tests, seed }: Suite): Promise<Report> {
  const results: TestResult[] = [];
  for (const test of tests) results.push(await test.result());
  return toReport(results, seed);
}
