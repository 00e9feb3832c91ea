import { nullItem } from '../protocol/errors.js';

/** What a stage returns to drop the item. */
export const SKIP = Symbol('skip');
/** What a stage returns to drop the item and complete the stream. */
export const STOP = Symbol('stop');

export type Callback = (...args: unknown[]) => unknown;

/** What a kind of stage may read and change of one subscription's state. */
export interface StageState {
  readonly name: string;
  readonly limit: number;
  state: unknown;
  /** Set by a stage that passes its last item on. */
  spent: boolean;
}

/** What the stages of one run share: the second value of the pair whose first is the item. */
export interface Register {
  second: unknown;
}

/**
 * One thing that a synchronous stage can do to an item, said twice: `apply` for the plain path, and
 * `code` for the compiled loop. In `code`, `$name` stands for this stage's own variable, `$skip` drops
 * the item, `$stop` completes the stream, and `spent = true` completes it after the item.
 */
export interface Kind {
  readonly code: string;
  apply(item: unknown, fn: Callback, index: number, stage: StageState, register: Register): unknown;
}

export function notNull(item: unknown, stage: StageState): unknown {
  if (item === null) throw nullItem(stage.name);
  return item;
}

export const NOT_NULL = 'if (item === null) throw nullItem($slot.name);';

export const MAP: Kind = {
  code: `item = $fn(item, $index); ${NOT_NULL}`,
  apply: (item, fn, index, stage) => notNull(fn(item, index), stage),
};

export const MAP_NOT_NULL: Kind = {
  code: 'item = $fn(item, $index); if (item === null || item === undefined) $skip',
  apply: (item, fn, index) => fn(item, index) ?? SKIP,
};

export const FILTER: Kind = {
  code: 'if (!$fn(item, $index)) $skip',
  apply: (item, fn, index) => (fn(item, index) ? item : SKIP),
};

export const PEEK: Kind = {
  code: '$fn(item, $index);',
  apply: (item, fn, index) => (fn(item, index), item),
};

export const TAKE: Kind = {
  code: 'if ($index + 1 === $slot.limit) spent = true;',
  apply: (item, _fn, index, stage) => ((stage.spent = index + 1 === stage.limit), item),
};

export const TAKE_WHILE: Kind = {
  code: 'if (!$fn(item, $index)) $stop',
  apply: (item, fn, index) => (fn(item, index) ? item : STOP),
};

/** A callback that answers with an item, `SKIP` or `STOP`. */
export const STEP: Kind = {
  code: `item = $fn(item, $index); if (item === SKIP) $skip if (item === STOP) $stop ${NOT_NULL}`,
  apply: MAP.apply,
};

/** A way to take an item into a running value, which a scan passes on and a fold keeps. */
interface Accumulation {
  readonly code: string;
  next(state: unknown, item: unknown, fn: Callback, index: number): unknown;
}

const FROM_SEED: Accumulation = {
  code: '$state = $fn($state, item, $index);',
  next: (state, item, fn, index) => fn(state, item, index),
};

const FROM_FIRST: Accumulation = {
  code: '$state = $index === 0 ? item : $fn($state, item, $index);',
  next: (state, item, fn, index) => (index === 0 ? item : fn(state, item, index)),
};

const IN_PLACE: Accumulation = {
  code: '$fn($state, item, $index);',
  next: (state, item, fn, index) => (fn(state, item, index), state),
};

const scanning = ({ code, next }: Accumulation): Kind => ({
  code: `${code} item = $state; ${NOT_NULL}`,
  apply: (item, fn, index, stage) => notNull((stage.state = next(stage.state, item, fn, index)), stage),
});

const folding = ({ code, next }: Accumulation): Kind => ({
  code: `${code} continue;`,
  apply: (item, fn, index, stage) => ((stage.state = next(stage.state, item, fn, index)), SKIP),
});

export const SCAN = scanning(FROM_SEED);
export const SCAN_FROM_FIRST = scanning(FROM_FIRST);
export const FOLD = folding(FROM_SEED);
export const FOLD_FROM_FIRST = folding(FROM_FIRST);
export const COLLECT = folding(IN_PLACE);

/** `kind.apply`, with a call site of its own for each of the commonest kinds, where the engine can inline it. */
export function apply(
  kind: Kind,
  item: unknown,
  fn: Callback,
  index: number,
  stage: StageState,
  register: Register,
): unknown {
  if (kind === MAP) return MAP.apply(item, fn, index, stage, register);
  if (kind === FILTER) return FILTER.apply(item, fn, index, stage, register);
  if (kind === FOLD) return FOLD.apply(item, fn, index, stage, register);
  return kind.apply(item, fn, index, stage, register);
}
