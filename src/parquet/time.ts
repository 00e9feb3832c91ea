import type { TimeUnit } from 'hyparquet/src/types.js';
import { floorDivide, MILLISECOND } from '../formats/precise-date.js';

const SECOND = 1000n * MILLISECOND;
export const DAY = 86_400n * SECOND;

/** How many digits of a second each unit has. */
export const DIGITS = { MILLIS: 3, MICROS: 6, NANOS: 9 } as const satisfies Record<TimeUnit, number>;

/** The nanoseconds in the last of so many digits. */
export const tickOf = (digits: number): bigint => 10n ** BigInt(9 - digits);

/** ISO 8601 with so many digits of a second, and no zone. With none, it is the date alone. */
export function isoOf(nanoseconds: bigint, digits: number): string {
  const seconds = floorDivide(nanoseconds, SECOND);
  const iso = new Date(Number(seconds) * 1000).toISOString();
  if (digits === 0) return iso.slice(0, iso.indexOf('T'));
  return (
    iso.slice(0, -'000Z'.length) +
    String(nanoseconds - seconds * SECOND)
      .padStart(9, '0')
      .slice(0, digits)
  );
}

/** A time of day, which may be the 24:00 that ends it. */
export const clockOf = (nanoseconds: bigint, digits: number): string =>
  isoOf(nanoseconds, digits)
    .replace(/^1970-01-01T/, '')
    .replace(/^1970-01-02T00/, '24');

const CLOCK = /^([01]\d|2[0-4]):([0-5]\d)(?::([0-5]\d)(?:\.(\d{1,9}))?)?$/;
const ISO = /^((?:\d{4}|[+-]\d{6})-\d\d-\d\d)(?:[T ]([\d:.]+)(Z|[+-]\d\d(?::[0-5]\d)?)?)?$/;

/** The nanoseconds since midnight. */
export function parseClock(text: string): bigint | undefined {
  const [matched, hours, minutes, seconds = '0', fraction = ''] = CLOCK.exec(text) ?? [];
  if (matched === undefined) return undefined;
  const time = BigInt((+hours * 60 + +minutes) * 60 + +seconds) * SECOND + BigInt(fraction.padEnd(9, '0'));
  return time <= DAY ? time : undefined;
}

/** The nanoseconds since 1970 of a text that has a zone if it is to be `zoned`, and otherwise none. */
export function parseIso(text: string, zoned: boolean): bigint | undefined {
  const [matched, date, clock = '00:00', zone] = ISO.exec(text) ?? [];
  if (matched === undefined || zoned !== (zone !== undefined)) return undefined;
  const [midnight, time] = [new Date(`${date}T00:00Z`), parseClock(clock)];
  // Date takes February 30 for a day in March.
  if (time === undefined || midnight.getUTCDate() !== Number(date.slice(-2))) return undefined;
  const offset = zoned && zone !== 'Z' ? (Number(zone.slice(1, 3)) * 60 + Number(zone.slice(4))) * 60 : 0;
  return BigInt(midnight.getTime()) * MILLISECOND + time - BigInt(zone?.[0] === '-' ? -offset : offset) * SECOND;
}
