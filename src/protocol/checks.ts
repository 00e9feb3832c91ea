import { describe } from './errors.js';
import { isPlainObject } from './kind.js';

/** Returns a good argument, and throws for a bad one, naming the operator. */
export type Check = <V>(operator: string, value: V, label?: string) => V;

export function refuse(operator: string, label: string, expected: string, value: unknown): never {
  const Refusal = typeof value === 'number' && expected.includes('number') ? RangeError : TypeError;
  throw new Refusal(`${operator}: ${label} must be ${expected}, but is ${describe(value)}.`);
}

/**
 * Makes a check from a test, and the words for what passes it. The tag lets a bundler leave out the unused ones.
 * @__NO_SIDE_EFFECTS__
 */
export function rule(usualLabel: string, expected: string, test: (value: unknown) => boolean): Check {
  return (operator, value, label = usualLabel) => (test(value) ? value : refuse(operator, label, expected, value));
}

const isWhole = (value: unknown, least: number): boolean => Number.isSafeInteger(value) && (value as number) >= least;
const isFinite = (value: unknown): value is number => Number.isFinite(value);
const has = (value: unknown, method: string): boolean =>
  typeof (value as Record<string, unknown> | undefined)?.[method] === 'function';

// Spelled out, since pipelines built for each request pass through it at every step.
export const callback: Check = (operator, value, label = 'the callback') =>
  typeof value === 'function' ? value : refuse(operator, label, 'a function', value);

export const count = rule('the count', 'a whole number from 0, or Infinity', (n) => n === Infinity || isWhole(n, 0));
export const limit = rule('the limit', 'a whole number from 1, or Infinity', (n) => n === Infinity || isWhole(n, 1));
export const index = rule('the index', 'a whole number from 0', (n) => isWhole(n, 0));
export const size = rule('the size', 'a whole number from 1', (n) => isWhole(n, 1));
export const finite = rule('the value', 'a finite number', isFinite);
export const duration = rule('the duration', 'a number of milliseconds from 0', (ms) => isFinite(ms) && ms >= 0);
export const period = rule('the period', 'a number of milliseconds above 0', (ms) => isFinite(ms) && ms > 0);
export const flag = rule('the flag', 'true or false', (value) => typeof value === 'boolean');
export const text = rule('the text', 'a string', (value) => typeof value === 'string');
export const item = rule('the item', 'something other than null', (value) => value !== null);
export const present = rule('the argument', 'given', (value) => value !== null && value !== undefined);
export const signal = rule('the signal', 'an AbortSignal', (value) => has(value, 'addEventListener'));
export const scheduler = rule('the scheduler', 'a Scheduler', (value) => has(value, 'schedule') && has(value, 'now'));

export function oneOf(...choices: readonly unknown[]): Check {
  return rule('the choice', `one of ${choices.map(describe).join(', ')}`, (value) => choices.includes(value));
}

export function optional(check: Check): Check {
  return (operator, value, label) => (value === undefined ? value : check(operator, value, label));
}

export const optionalCallback = optional(callback);

/** A check for each option. */
export type Checks<O> = Readonly<Record<keyof NoInfer<O>, Check>>;

const NO_OPTIONS = Object.freeze({});

/** Checks an options object. A name it does not know is refused, since a misspelt option would do nothing. */
export function options<O extends object>(operator: string, given: O | undefined, checks: Checks<O>): O {
  if (given === undefined) return NO_OPTIONS as O;
  const names = (): string => Object.keys(checks).join(', ');
  if (!isPlainObject(given)) refuse(operator, 'the options', `a plain object like { ${names()} }`, given);
  for (const name in given) {
    if (!Object.hasOwn(checks, name)) {
      throw new TypeError(`${operator}: there is no option ${describe(name)}. The options are: ${names()}.`);
    }
    if (given[name] !== undefined) checks[name](operator, given[name], name);
  }
  return given;
}
