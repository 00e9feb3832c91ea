import type { Pairs } from '../../../fusion/pairs.js';
import { immediate } from '../../../kit/callbacks.js';
import { Inlet } from '../../../kit/inlet.js';
import { dropping } from '../../../kit/overflow.js';
import { producer } from '../../../kit/producer.js';
import { checkedReducer } from '../../../kit/reducers.js';
import * as check from '../../../protocol/checks.js';
import { describe } from '../../../protocol/errors.js';
import type { KeyedReducer } from '../folds.js';
import { toPairs } from '../tuples.js';
import { SessionWindows } from './sessions.js';
import { SlidingWindows } from './sliding.js';
import { NOTHING, type Fold, type TimeWindow, type Windows } from './windows.js';

export interface WindowOptions<K, V> {
  /** A record's own time: a `Date`, or milliseconds. */
  timeOf: (value: V, key: K) => number | Date;
  /** The length of each window. Give this or `gap`. */
  size?: number;
  /** A window begins at each multiple of this, which is at most `size`. Default: `size`. */
  slide?: number;
  /** A window ends when its key has had no record for this long. */
  gap?: number;
  /** How far the newest time must be past a window's end before the window is emitted. Default: 0. */
  lateness?: number;
  /** Takes each record that comes too late for a window. Default: such a record fails the stream. */
  onLate?: (value: V, key: K) => void;
}

const NAME = 'reduceByWindow';

const WINDOW_OPTIONS = {
  timeOf: check.callback,
  size: check.period,
  slide: check.period,
  gap: check.period,
  lateness: check.duration,
  onLate: check.callback,
};

export function checkWindows<K, V>(options: WindowOptions<K, V>): WindowOptions<K, V> {
  const { timeOf, size, slide, gap } = check.options(NAME, check.present(NAME, options, 'the options'), WINDOW_OPTIONS);
  check.callback(NAME, timeOf, 'timeOf');
  if ((size === undefined) === (gap === undefined) || (gap !== undefined && slide !== undefined)) {
    throw new TypeError(`${NAME}: give either size, with or without slide, or gap.`);
  }
  // Records between two windows would be in none.
  if (slide !== undefined && slide > size!) check.refuse(NAME, 'slide', `a number up to the size, ${size}`, slide);
  return options;
}

function toMilliseconds(time: number | Date): number {
  const ms = time instanceof Date ? time.getTime() : time;
  if (typeof ms === 'number' && Math.abs(ms) <= Number.MAX_SAFE_INTEGER) return ms;
  immediate(NAME, 'key function', time);
  return check.refuse(NAME, 'the time that timeOf returns', 'a valid Date or a number of milliseconds', ms);
}

function tooLate(key: unknown, value: unknown, time: number, newest: number): RangeError {
  const record = `the record with key ${describe(key)} and time ${time} is ${newest - time} ms behind the newest`;
  const advice = `Raise lateness to ${newest - time} or more, sort the input by time, or give onLate.`;
  return new RangeError(`${NAME}: ${record}, and its window has closed. ${advice}`, { cause: [key, value] });
}

/** Without `createSeed`, a window's first value is its first running value. */
export function reduceByWindow<K, V, R>(
  pairs: Pairs<K, V>,
  { timeOf, size, slide = size, gap, lateness = 0, onLate }: WindowOptions<K, V>,
  fn: KeyedReducer<R, K, V>,
  createSeed?: () => R,
): Pairs<TimeWindow<K>, R> {
  const reduce = checkedReducer(NAME, fn);
  const fold: Fold<K, V, R> = (result, value, key) => {
    if (result !== NOTHING) return reduce(result, value, key);
    return createSeed === undefined ? (value as unknown as R) : fn(createSeed(), value, key);
  };

  const results = producer<[TimeWindow<K>, R]>(NAME, (out) => {
    const windows: Windows<K, V, R> =
      gap === undefined ? new SlidingWindows(size!, slide!, fold) : new SessionWindows(gap, fold);
    const records = new Inlet<readonly [K, V]>(out);
    const dropLate = onLate && dropping<readonly [K, V]>(out, ([key, value]) => onLate(value, key));
    let newest = -Infinity;
    out.holds(() => windows.unfolded?.() ?? []);

    function take(record: readonly [K, V]): void {
      const [key, value] = record;
      try {
        const time = toMilliseconds(timeOf(value, key));
        if (windows.add(key, value, time, newest - lateness)) newest = Math.max(newest, time);
        else if (dropLate !== undefined) dropLate(record);
        else throw tooLate(key, value, time, newest);
      } catch (error) {
        out.discard(record);
        throw error;
      }
    }

    return {
      start: () => void records.connect(pairs),
      // A window that is not wanted yet waits in the outlet, and no more is read until it has gone.
      pull() {
        while (!out.closed && out.backlog <= 0 && !out.spend()) {
          const closed = windows.takeClosed(newest - lateness);
          if (closed !== undefined) out.push(closed);
          else if (records.hasNext()) take(records.next());
          else if (!records.exhausted) return;
          else if (newest === Infinity || records.link.ending!.failed) out.end(records.takeEnding());
          else newest = Infinity;
        }
      },
    };
  });
  return toPairs(NAME, results);
}
