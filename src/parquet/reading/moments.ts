import { MILLISECOND, PreciseDate } from '../../formats/precise-date.js';
import { ParquetFault } from '../error.js';
import { DAY, isoOf } from '../time.js';

/** What dates and timestamps come as: Dates, ISO 8601 text, or nanoseconds since 1970. */
export type Timestamps = 'date' | 'string' | 'bigint';

/** How far from 1970 a Date reaches. */
const DATE_RANGE = 100_000_000n * DAY;

function withinDateRange(nanoseconds: bigint): bigint {
  if (nanoseconds >= -DATE_RANGE && nanoseconds <= DATE_RANGE) return nanoseconds;
  throw new ParquetFault("the time is infinite, or too far off for a calendar. Set timestamps: 'bigint'.");
}

/** The conversions for a date or timestamp type with `digits` decimal places of a second. */
export function dateConversions<Stored>(
  form: Timestamps,
  nanosecondsOf: (stored: Stored) => bigint,
  digits: number,
  zoned: boolean,
): { convert(stored: Stored): unknown; fresh?(time: number | bigint): Date } {
  if (form === 'bigint') return { convert: nanosecondsOf };
  if (form === 'string')
    return { convert: (stored) => isoOf(withinDateRange(nanosecondsOf(stored)), digits) + (zoned ? 'Z' : '') };
  return {
    convert(stored) {
      const time = withinDateRange(nanosecondsOf(stored));
      return time % MILLISECOND === 0n ? Number(time / MILLISECOND) : time;
    },
    fresh: (time) => (typeof time === 'number' ? new Date(time) : new PreciseDate(time)),
  };
}
