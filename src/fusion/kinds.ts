import { CURES, immediate } from '../kit/callbacks.js';
import { reduceOnPromise } from '../kit/reducers.js';
import { ignore } from '../protocol/promises.js';
import { warn } from '../protocol/warnings.js';

/** What a stage returns to drop the item. */
export const SKIP = Symbol('skip');
/** What a stage returns to drop the item and complete the stream. */
export const STOP = Symbol('stop');

export type Callback = (...args: unknown[]) => unknown;

/** What a kind of stage may read and change of one subscription's state. */
export interface StageState {
  readonly name: string;
  readonly limit: number | undefined;
  state: unknown;
}

/** What a stage may do besides answering. */
export interface Effects {
  /** Takes a side effect's result, which may be a promise. */
  watchResult(result: unknown): void;
  /** Set where anybody wants to know of discarded items. */
  readonly onDiscard: unknown;
  /** Reports an item that the stage took in earlier, and has now let go of. */
  discard(item: unknown): void;
}

/** What the stages of one chain share. */
export interface Register extends Effects {
  /** The second value of the pair whose first is the item. */
  second: unknown;
  /** Whether the item on its way is the last. */
  spent: boolean;
}

/** What a stage does to an item on the plain path. It answers with `SKIP`, `STOP` or an item, which `pass` checks for null. */
export type Apply = (item: unknown, fn: Callback, index: number, stage: StageState, register: Register) => unknown;

/**
 * One thing that a synchronous stage can do to an item, said twice, side by side. Neither can be made of the other.
 * `apply` must work where code may not be generated. `code` must be a text, since the compiled loop is fast only
 * because each copy of it calls one callback, while `apply` calls them all from one place.
 *
 * In `code`, `$name` stands for this stage's own variable, `$skip` drops the item, `$stop` completes the stream,
 * and `spent = true` completes it after the item.
 */
export interface Kind {
  readonly code: string;
  readonly apply: Apply;
  /** Its place in `COMMONEST`. */
  op?: number;
  /** Whether it can complete the stream. */
  readonly stops?: boolean;
}

export const NOT_NULL = 'if (item === null) throw nullItem($slot.name);';

/** Code that does `otherwise` unless a predicate's `call` holds. Only an object can be a promise, which `holds` refuses. */
export const unless = (call: string, otherwise: string): string =>
  `const $answer = ${call}; if (!$answer) ${otherwise} if (typeof $answer === 'object') holds($answer, $slot);`;

/** Code for a side effect. */
export const effect = (call: string): string =>
  `const $result = ${call}; if ($result !== undefined) chain.watchResult($result);`;

/** Code that calls a reducer with the running value, and then `rest`. */
export const reduced = (rest: string): string =>
  `(typeof $state === 'object' && $state instanceof Promise
    ? reduceOnPromise($slot.name, $fn, $state, ${rest}) : $fn($state, ${rest}))`;

function reduce(stage: StageState, fn: Callback, item: unknown, index: number): unknown {
  const { state } = stage;
  return typeof state === 'object' && state instanceof Promise
    ? reduceOnPromise(stage.name, fn, state, item, index)
    : fn(state, item, index);
}

export const holds = (answer: unknown, stage: StageState): boolean =>
  answer === true ||
  (answer !== false && Boolean(typeof answer === 'object' ? immediate(stage.name, 'predicate', answer) : answer));

export const MAP: Kind = {
  code: `item = $fn(item, $index); ${NOT_NULL}`,
  apply: (item, fn, index) => fn(item, index),
};

export const FILTER: Kind = {
  code: unless('$fn(item, $index)', '$skip'),
  apply: (item, fn, index, stage) => (holds(fn(item, index), stage) ? item : SKIP),
};

export const PEEK: Kind = {
  code: effect('$fn(item, $index)'),
  apply: (item, fn, index, _stage, register) => (register.watchResult(fn(item, index)), item),
};

export const TAKE: Kind = {
  stops: true,
  code: 'if ($index + 1 === $slot.limit) spent = true;',
  apply: (item, _fn, index, stage, register) => ((register.spent ||= index + 1 === stage.limit), item),
};

export const TAKE_WHILE: Kind = {
  stops: true,
  code: unless('$fn(item, $index)', '$stop'),
  apply: (item, fn, index, stage) => (holds(fn(item, index), stage) ? item : STOP),
};

export const SCAN: Kind = {
  code: `item = $state = ${reduced('item, $index')}; ${NOT_NULL}`,
  apply: (item, fn, index, stage) => (stage.state = reduce(stage, fn, item, index)),
};

export const FOLD: Kind = {
  code: `$state = ${reduced('item, $index')}; continue;`,
  apply: (item, fn, index, stage) => ((stage.state = reduce(stage, fn, item, index)), SKIP),
};

const warned = new WeakSet<StageState>();

/** A promise may be meant as an item, so `mapNotNull` passes it on. One that gives null was meant to be dropped. */
export function watchForNull(promise: Promise<unknown>, stage: StageState, effects: Effects): void {
  function check(value: unknown): void {
    if ((value !== null && value !== undefined) || warned.has(stage)) return;
    warned.add(stage);
    warn('PROMISE_OF_NULL', `mapNotNull: a promise was passed on as an item, and then gave ${value}. ${CURES.mapper}`);
  }
  effects.watchResult(promise.then(check, ignore));
}

export const MAP_NOT_NULL: Kind = {
  code: `item = $fn(item, $index); if (item === null || item === undefined) $skip
    if (typeof item === 'object' && item instanceof Promise) watchForNull(item, $slot, chain);`,
  apply(item, fn, index, stage, register) {
    const result = fn(item, index) ?? SKIP;
    if (result instanceof Promise) watchForNull(result, stage, register);
    return result;
  },
};

/** A callback that answers with an item, `SKIP` or `STOP`. */
export const STEP: Kind = {
  stops: true,
  code: `item = $fn(item, $index); if (item === SKIP) $skip if (item === STOP) $stop ${NOT_NULL}`,
  apply: (item, fn, index) => fn(item, index),
};

export const SCAN_FROM_FIRST: Kind = {
  code: `item = $state = $index === 0 ? item : ${reduced('item, $index')}; ${NOT_NULL}`,
  apply: (item, fn, index, stage) => (stage.state = index === 0 ? item : reduce(stage, fn, item, index)),
};

export const FOLD_FROM_FIRST: Kind = {
  code: `$state = $index === 0 ? item : ${reduced('item, $index')}; continue;`,
  apply: (item, fn, index, stage) => ((stage.state = index === 0 ? item : reduce(stage, fn, item, index)), SKIP),
};

export const COLLECT: Kind = {
  code: `${effect('$fn($state, item, $index)')} continue;`,
  apply: (item, fn, index, stage, register) => (register.watchResult(fn(stage.state, item, index)), SKIP),
};

/** The plain path calls each of these from a place of its own, where the engine inlines it, which halves its cost. */
export const COMMONEST = [MAP, FILTER, FOLD, PEEK, SCAN, TAKE, TAKE_WHILE];
COMMONEST.forEach((kind, at) => (kind.op = at));
