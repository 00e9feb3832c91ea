import { NOT_NULL, notNull, SKIP, type Kind } from './kinds.js';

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

/** A value that a stage gets from its callback: as an expression for `code`, and as a function for `apply`. */
type Call = Required<Pick<Kind, 'code' | 'apply'>>;

const OF_FIRST: Call = {
  code: '$fn(item, $index)',
  apply: (item, fn, index) => fn(item, index),
};

const OF_SECOND: Call = {
  code: '$fn(second, $index)',
  apply: (_item, fn, index, _stage, register) => fn(register.second, index),
};

const OF_BOTH: Call = {
  code: '$fn(item, second, $index)',
  apply: (item, fn, index, _stage, register) => fn(item, register.second, index),
};

const RUNNING: Call = {
  code: '$state = $fn($state, item, second, $index)',
  apply: (item, fn, index, stage, register) => (stage.state = fn(stage.state, item, register.second, index)),
};

const filtering = ({ code, apply }: Call): Kind => ({
  code: `if (!${code}) $skip`,
  apply: (item, fn, index, stage, register) => (apply(item, fn, index, stage, register) ? item : SKIP),
});

const peeking = ({ code, apply }: Call): Kind => ({
  code: `${code};`,
  apply: (item, fn, index, stage, register) => (apply(item, fn, index, stage, register), item),
});

const intoFirst = ({ code, apply }: Call): Kind => ({
  code: `item = ${code}; ${NOT_NULL}`,
  apply: (item, fn, index, stage, register) => notNull(apply(item, fn, index, stage, register), stage),
});

const intoSecond = ({ code, apply }: Call): Kind => ({
  code: `second = ${code}; if (second === null) throw nullItem($slot.name);`,
  apply: (item, fn, index, stage, register) => (
    (register.second = notNull(apply(item, fn, index, stage, register), stage)),
    item
  ),
});

export const PAIR_WITH = intoSecond(OF_FIRST);
export const FILTER_PAIR = filtering(OF_BOTH);
export const FILTER_SECOND = filtering(OF_SECOND);
export const PEEK_PAIR = peeking(OF_BOTH);
export const PEEK_SECOND = peeking(OF_SECOND);
export const MAP_FIRST = intoFirst(OF_BOTH);
export const MAP_SECOND = intoSecond(OF_BOTH);
export const SCAN_FIRST = intoFirst(RUNNING);
export const SCAN_SECOND = intoSecond(RUNNING);

export const COLLECT_PAIR: Kind = {
  code: '$fn($state, item, second); continue;',
  apply: (item, fn, _index, stage, register) => (fn(stage.state, item, register.second), SKIP),
};
