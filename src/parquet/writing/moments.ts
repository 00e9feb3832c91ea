import type { TimeUnit } from 'hyparquet/src/types.js';
import { MILLISECOND, type PreciseDate } from '../../formats/precise-date.js';
import { kindOf } from '../../protocol/kind.js';
import { DAY, DIGITS, parseClock, parseIso, tickOf } from '../time.js';
import type { ScalarEncoder } from './scalar.js';

function nanosecondsOf(value: unknown, zoned: boolean): bigint | undefined {
  if (typeof value === 'bigint') return value;
  if (typeof value === 'string') return parseIso(value, zoned);
  if (kindOf(value) !== 'Date' || Number.isNaN((value as Date).getTime())) return undefined;
  return (value as PreciseDate).epochNanoseconds ?? BigInt((value as Date).getTime()) * MILLISECOND;
}

/** A whole number of ticks that has room in so many bits. */
function ticksOf(nanoseconds: bigint | undefined, tick: bigint, bits: 32 | 64): number | bigint | undefined {
  if (nanoseconds === undefined || nanoseconds % tick !== 0n) return undefined;
  const ticks = nanoseconds / tick;
  return BigInt.asIntN(bits, ticks) !== ticks ? undefined : bits === 32 ? Number(ticks) : ticks;
}

export const date: ScalarEncoder = {
  element: { type: 'INT32', converted_type: 'DATE', logical_type: { type: 'DATE' } },
  takes: 'a Date at midnight UTC, or text like "2024-01-31"',
  store: (value) => ticksOf(nanosecondsOf(value, false), DAY, 32),
};

const unitOf = (digits: number): TimeUnit =>
  (Object.keys(DIGITS) as TimeUnit[]).find((unit) => DIGITS[unit] === digits)!;

export function time(digits: number): ScalarEncoder {
  const [tick, bits] = [tickOf(digits), digits === 3 ? 32 : 64] as const;
  return {
    element: { type: `INT${bits}`, logical_type: { type: 'TIME', unit: unitOf(digits), isAdjustedToUTC: false } },
    takes: `text like "13:45:00", with at most ${digits} digits after the point`,
    store: (value) => (typeof value === 'string' ? ticksOf(parseClock(value), tick, bits) : undefined),
  };
}

export function timestamp(digits: number, zoned: boolean): ScalarEncoder {
  const tick = tickOf(digits);
  const range = digits === 9 ? ', from the year 1678 to 2261' : '';
  return {
    element: { type: 'INT64', logical_type: { type: 'TIMESTAMP', unit: unitOf(digits), isAdjustedToUTC: zoned } },
    takes: `a Date, nanoseconds as a bigint, or text like "2024-01-31T13:45:00${zoned ? 'Z' : ''}", with at most ${digits} digits of a second${range}`,
    store: (value) => ticksOf(nanosecondsOf(value, zoned), tick, 64),
  };
}

const INTERVAL = ['months', 'days', 'milliseconds'];

function intervalOf(value: unknown): Uint8Array | undefined {
  const parts = INTERVAL.map((part) => (value as Record<string, unknown>)[part]);
  if (Object.keys(value!).length !== 3 || !parts.every((n) => typeof n === 'number' && n >>> 0 === n)) return undefined;
  const bytes = Buffer.alloc(12);
  parts.forEach((n, at) => bytes.writeUInt32LE(n as number, 4 * at));
  return bytes;
}

export const interval: ScalarEncoder = {
  element: { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 12, converted_type: 'INTERVAL' },
  takes: '{ months, days, milliseconds }, each a whole number from 0',
  store: intervalOf,
};
