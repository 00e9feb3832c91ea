import type { Outlet } from '../../kit/outlet.js';
import { checkedReducer } from '../../kit/reducers.js';
import type { Source } from '../../kit/source.js';
import type { KeyedReducer } from '../../operators/pairs/folds.js';
import { pair, toPairs, type BiFlowableInput } from '../../operators/pairs/tuples.js';
import * as check from '../../protocol/checks.js';
import { BiFlowable } from '../../streams/index.js';
import { Codec } from '../codec.js';
import type { Coroutine } from '../coroutine.js';
import { Grouper, isGroupHeader, keyOfGroupHeader } from '../grouping/grouper.js';
import { PartialResults } from '../grouping/results.js';
import { SpillReader } from '../reader.js';
import { spilling } from '../spilling.js';
import { idOf } from '../storage/discard-log.js';
import { planFor, SPILL_OPTIONS, type SpillOptions } from '../storage/plan.js';
import type { Spill } from '../storage/spill.js';

const NAME = 'externalReduceByKey';

/** Makes a key's first result from its first value. */
type Begin<R, K, V> = (value: V, key: K) => R;

/**
 * An operator for `BiFlowable.compose` that folds the values of each key in their order, from `seed` or else from the
 * first, and emits the keys as they first came, with more of them than fit in memory. Values must be plain data.
 * @example BiFlowable.zip(['a', 'b', 'a'], [1, 2, 3]).compose(externalReduceByKey((sum, n) => sum + n, 0));
 * @remarks Reads all of its source. Folds as it reads while the results fit in `memory`, and the rest from a file.
 * Each key gets its own copy of a `seed` that is plain data, so `fn` may change it.
 */
export function externalReduceByKey<K, V>(
  fn: KeyedReducer<V, K, V>,
): (pairs: BiFlowableInput<K, V>) => BiFlowable<K, V>;
export function externalReduceByKey<K, V, R>(
  fn: KeyedReducer<R, K, V>,
  seed: R,
  options?: SpillOptions,
): (pairs: BiFlowableInput<K, V>) => BiFlowable<K, R>;
export function externalReduceByKey<K, V, R>(
  fn: KeyedReducer<R, K, V>,
  ...rest: [seed?: R, options?: SpillOptions]
): (pairs: BiFlowableInput<K, V>) => BiFlowable<K, R> {
  check.callback(NAME, fn);
  const plan = planFor(NAME, check.options(NAME, rest[1], SPILL_OPTIONS));
  const createSeed = copier(rest[0] as R);
  const begin: Begin<R, K, V> = (value, key) =>
    rest.length > 0 ? fn(createSeed(), value, key) : (value as unknown as R);
  return (pairs) => {
    const source = toPairs(NAME, pairs);
    const reduced = spilling<[K, R]>(plan, 'pairs', (out, spill) =>
      reduce(out, spill, source, begin, checkedReducer(NAME, fn)),
    );
    return new BiFlowable(toPairs(NAME, reduced));
  };
}

/** Makes copies of plain data. Anything else cannot be copied, and is shared, as by `reduceByKey`. */
function copier<R>(seed: R): () => R {
  if (typeof seed !== 'object') return () => seed;
  try {
    const codec = new Codec(NAME);
    const entry = codec.encode(undefined, seed);
    return () => codec.decodeValue(entry) as R;
  } catch {
    return () => seed;
  }
}

/** Results stay on the heap, so they may be anything. Once they fill their share of memory, new values are stored. */
function* reduce<K, V, R>(
  out: Outlet<[K, R]>,
  spill: Spill,
  source: Source<[K, V]>,
  begin: Begin<R, K, V>,
  fn: KeyedReducer<R, K, V>,
): Coroutine {
  const { codec, discards } = spill;
  const grouper = new Grouper(spill);
  const results = new PartialResults<R>(spill);
  /** For `doOnDiscard`: the results that have been begun and not emitted, by their keys' numbers. */
  const unfinished = discards && new Map<number, [K, R]>();
  if (unfinished !== undefined) out.holds(() => unfinished.values());

  function emit(number: number, key: K, result: R): void {
    const item = pair(NAME, key, result);
    unfinished?.delete(number);
    out.push(item);
  }

  function take([key, given]: [K, V]): number {
    const entry = codec.encode(key, given);
    const number = grouper.table.numberOf(entry);
    if (number < 0 || results.full) {
      grouper.add(entry, number);
    } else {
      // Copied like a stored value: the original may be a substring that keeps a long text alive.
      const value = typeof given === 'number' ? given : (codec.decodeValue(entry) as V);
      results.set(number, number < results.size ? fn(results.get(number), value, key) : begin(value, key), entry.size);
      unfinished?.set(number, [codec.decodeKey(entry) as K, results.get(number)]);
    }
    return entry.size;
  }

  yield* SpillReader.readAll(new SpillReader(out, spill, { source, take, sorters: grouper.sorters }));
  if (grouper.empty) {
    let number = 0;
    for (const key of grouper.table.drain()) {
      while (!out.ready) yield;
      emit(number, codec.decodeKey(key) as K, results.take(number++));
    }
    return;
  }

  const cursor = yield* grouper.groups();
  let more = yield* cursor.wait();
  for (let number = 0; more; number++) {
    const key = keyOfGroupHeader(cursor.entry) as K;
    let begun = number < results.size;
    let result = (begun ? results.take(number) : undefined) as R;
    while (!out.ready) yield;
    while ((more = cursor.step() || (yield* cursor.wait())) && !isGroupHeader(cursor.entry)) {
      const value = codec.decodeValue(cursor.entry) as V;
      result = begun ? fn(result, value, key) : begin(value, key);
      // `fn` may have cancelled the stream, which has then discarded the value and the result before it.
      if (out.closed) return;
      begun = true;
      discards?.markPassed(idOf(cursor.entry));
      unfinished?.set(number, [key, result]);
    }
    emit(number, key, result);
  }
}
