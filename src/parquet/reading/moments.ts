import { MILLISECOND, PreciseDate } from '../../formats/precise-date.js';
import { Fault } from '../error.js';
import { DAY, isoOf } from '../time.js';

/** What dates and timestamps come as: Dates, ISO 8601 text, or nanoseconds since 1970. */
export type Timestamps = 'date' | 'string' | 'bigint';

/** How far from 1970 a Date reaches. */
const REACH = 100_000_000n * DAY;

function withinReach(nanoseconds: bigint): bigint {
  if (nanoseconds >= -REACH && nanoseconds <= REACH) return nanoseconds;
  throw new Fault("the time is infinite, or too far off for a calendar. Set timestamps: 'bigint'.");
}

/** The conversions for a kind of moment that has so many `digits` of a second. */
export function moments<Stored>(
  form: Timestamps,
  nanosecondsOf: (stored: Stored) => bigint,
  digits: number,
  zoned: boolean,
): { convert(stored: Stored): unknown; fresh?(time: number | bigint): Date } {
  if (form === 'bigint') return { convert: nanosecondsOf };
  if (form === 'string')
    return { convert: (stored) => isoOf(withinReach(nanosecondsOf(stored)), digits) + (zoned ? 'Z' : '') };
  return {
    convert(stored) {
      const time = withinReach(nanosecondsOf(stored));
      return time % MILLISECOND === 0n ? Number(time / MILLISECOND) : time;
    },
    fresh: (time) => (typeof time === 'number' ? new Date(time) : new PreciseDate(time)),
  };
}
