import { reduceOnPromise } from '../kit/reducers.js';
import { nullItem } from '../protocol/errors.js';
import { effect, holds, NOT_NULL, reduced, SKIP, unless, type Callback, type Kind, type StageState } from './kinds.js';

// Between these stages a pair is `item` and `second`. The kinds for single items leave `second` alone,
// so they serve for the first value.

export const PACK: Kind = {
  code: 'item = [item, second];',
  apply: (item, _fn, _index, _stage, register) => [item, register.second],
};

export const UNPACK: Kind = {
  code: 'second = item[1]; item = item[0];',
  apply: (item, _fn, _index, _stage, register) => ((register.second = (item as unknown[])[1]), (item as unknown[])[0]),
};

export const FLIP: Kind = {
  code: 'const $first = item; item = second; second = $first;',
  apply(item, _fn, _index, _stage, register) {
    const { second } = register;
    register.second = item;
    return second;
  },
};

/** Pairs the stage's state, which the source sets for each row, with the item. */
export const ROW: Kind = {
  code: 'second = item; item = $slot.state;',
  apply: (item, _fn, _index, stage, register) => ((register.second = item), stage.state),
};

function notNull(second: unknown, stage: StageState): unknown {
  if (second === null) throw nullItem(stage.name);
  return second;
}

const SECOND_NOT_NULL = 'if (second === null) throw nullItem($slot.name);';

export const PAIR_WITH: Kind = {
  code: `second = $fn(item, $index); ${SECOND_NOT_NULL}`,
  apply: (item, fn, index, stage, register) => ((register.second = notNull(fn(item, index), stage)), item),
};

export const FILTER_PAIR: Kind = {
  code: unless('$fn(item, second, $index)', '$skip'),
  apply: (item, fn, index, stage, { second }) => (holds(fn(item, second, index), stage) ? item : SKIP),
};

export const FILTER_SECOND: Kind = {
  code: unless('$fn(second, $index)', '$skip'),
  apply: (item, fn, index, stage, { second }) => (holds(fn(second, index), stage) ? item : SKIP),
};

export const PEEK_PAIR: Kind = {
  code: effect('$fn(item, second, $index)'),
  apply: (item, fn, index, _stage, register) => (register.watchResult(fn(item, register.second, index)), item),
};

export const PEEK_SECOND: Kind = {
  code: effect('$fn(second, $index)'),
  apply: (item, fn, index, _stage, register) => (register.watchResult(fn(register.second, index)), item),
};

export const MAP_FIRST: Kind = {
  code: `item = $fn(item, second, $index); ${NOT_NULL}`,
  apply: (item, fn, index, _stage, { second }) => fn(item, second, index),
};

export const MAP_SECOND: Kind = {
  code: `second = $fn(item, second, $index); ${SECOND_NOT_NULL}`,
  apply(item, fn, index, stage, register) {
    register.second = notNull(fn(item, register.second, index), stage);
    return item;
  },
};

function reducePair(stage: StageState, fn: Callback, first: unknown, second: unknown, index: number): unknown {
  const { state } = stage;
  return state instanceof Promise
    ? reduceOnPromise(stage.name, fn, state, first, second, index)
    : fn(state, first, second, index);
}

export const SCAN_FIRST: Kind = {
  code: `item = $state = ${reduced('item, second, $index')}; ${NOT_NULL}`,
  apply: (item, fn, index, stage, { second }) => (stage.state = reducePair(stage, fn, item, second, index)),
};

export const SCAN_SECOND: Kind = {
  code: `second = $state = ${reduced('item, second, $index')}; ${SECOND_NOT_NULL}`,
  apply(item, fn, index, stage, register) {
    register.second = stage.state = notNull(reducePair(stage, fn, item, register.second, index), stage);
    return item;
  },
};

export const COLLECT_PAIR: Kind = {
  code: '$fn($state, item, second); continue;',
  apply: (item, fn, _index, stage, register) => (fn(stage.state, item, register.second), SKIP),
};
