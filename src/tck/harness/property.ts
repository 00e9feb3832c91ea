import fc from 'fast-check';
import { now } from './clock.js';
import { repeatedCheck, type Check } from './suite.js';
import { Trial, type CheckContext } from './trial.js';
import { Violation } from './verdicts.js';

export interface Property<Case> {
  readonly cases: (context: CheckContext) => fc.Arbitrary<Case> | Promise<fc.Arbitrary<Case>>;
  readonly describe: (example: Case) => string;
  readonly play: (trial: Trial, example: Case) => Promise<void>;
}

/** A test that plays generated cases, and reports the smallest that breaks a rule. */
export function propertyCheck<Case>(name: string, rule: string, { cases, describe, play }: Property<Case>): Check {
  return repeatedCheck(
    name,
    async (context) => {
      const { seed, runs, timeout, settle } = context.settings;
      let shrinkUntil = Infinity;
      const property = fc.asyncProperty(await cases(context), async (example) => {
        if (now() > shrinkUntil) return;
        try {
          await Trial.run(context, (trial) => play(trial, example));
        } catch (error) {
          // In real time each failing case may cost a whole wait.
          if (!settle) shrinkUntil = Math.min(shrinkUntil, now() + 2 * timeout);
          throw error;
        }
      });
      const { failed, counterexample, errorInstance: error } = await fc.check(property, { seed, numRuns: runs });
      if (!failed) return;
      if (!(error instanceof Violation) || !counterexample) throw error;
      const details = [describe(counterexample[0]), error.details, `Repeat with seed ${seed} and ${runs} runs.`];
      throw new Violation(error.rule, error.reason, details.filter(Boolean).join('\n'));
    },
    rule,
  );
}
